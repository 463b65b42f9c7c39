package dev.rowan.bench;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the named parts, or all of them, and prints each as a Markdown table. */
public final class Benchmark {
    /** One part of the benchmark. */
    interface Part {
        void run(Lab lab) throws Exception;
    }

    private Benchmark() {}

    public static void main(String[] arguments) throws Exception {
        Map<String, Part> parts = new LinkedHashMap<>();
        parts.put("http", OverHttp::run);
        parts.put("access", Credentials::run);
        parts.put("files", WholeFiles::compare);
        parts.put("workbooks", WholeFiles::workbooks);
        parts.put("embedded", InProcess::run);
        parts.put("scale", WholeFiles::scale);
        parts.put("queries", Questions::compare);
        parts.put("query-scale", Questions::scale);
        parts.put("relations", Related::compare);
        parts.put("cascades", Related::cascade);
        parts.put("start", StartUp::run);
        parts.put("first-seconds", Cold::firstSeconds);
        parts.put("first-work", Cold::firstWork);
        parts.put("defaults", Cold::inserts);
        parts.put("jobs", LongWork::run);
        parts.put("contention", Contention::run);
        parts.put("expiry", Contention::expiry);
        parts.put("recording", Following::cost);
        parts.put("delivery", Following::delivery);
        parts.put("streams", Following::crowd);
        parts.put("archive", Archiving::inserts);
        parts.put("restore", Archiving::restore);
        parts.put("cluster", ThreeNodes::run);
        parts.put("stalls", ThreeNodes::runStalls);
        String wanted = arguments.length == 0 ? "all" : arguments[0];
        for (String name : wanted.equals("all") ? List.copyOf(parts.keySet()) : List.of(wanted.split(","))) {
            try (Lab lab = new Lab()) {
                requireNonNull(parts.get(name), "the parts are " + parts.keySet())
                        .run(lab);
            }
        }
    }
}
