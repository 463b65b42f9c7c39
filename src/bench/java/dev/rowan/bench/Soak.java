package dev.rowan.bench;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Half an hour of mixed load on a JVM without flags, with jobs, expiry, a feed and the archive. The live data keeps its
 * size, so memory, files and latencies should too.
 */
final class Soak {
    /** A shorter minute is for trying the benchmark itself. Every period and retention follows it. */
    static final int MINUTE_SECONDS = Integer.getInteger("bench.minuteSeconds", 60);

    static final int ROWS = Integer.getInteger("bench.rows", 200_000);

    private static final int MINUTES = Integer.getInteger("bench.minutes", 30);
    private static final int ARCHIVE_MINUTES = 2;

    private final Path data;
    private final Path archive;
    private final Server rowan;
    private final List<Map<String, Double>> minutes = new ArrayList<>();

    private Soak(Lab lab) throws Exception {
        data = lab.newPath("rowan");
        archive = lab.newPath("archive");
        rowan = Server.asInstalled(
                lab, Server.JAR, data, "--archive", archive, "--archive-keep", ARCHIVE_MINUTES * MINUTE_SECONDS + "s");
    }

    static void run(Lab lab) throws Exception {
        new Soak(lab).load(lab);
    }

    private void load(Lab lab) throws Exception {
        SoakTraffic.createTables(lab, rowan);
        SoakJobs jobs = new SoakJobs(lab, rowan);
        SoakMirror mirror = new SoakMirror(rowan);
        Crew crew = new Crew();
        SoakTraffic traffic = new SoakTraffic(rowan, crew);
        SoakCosts costs = new SoakCosts(rowan);
        try (crew) {
            crew.repeat(dueNanos -> jobs.round(), TimeUnit.SECONDS.toNanos(MINUTE_SECONDS));
            crew.repeat(dueNanos -> mirror.poll(), SoakMirror.POLL_NANOS);
            traffic.start();
            long startNanos = System.nanoTime();
            while (minutes.size() < MINUTES) {
                watchMinute(
                        startNanos + TimeUnit.SECONDS.toNanos((long) minutes.size() * MINUTE_SECONDS),
                        traffic,
                        costs,
                        crew);
            }
        }
        compareEnds();
        Lab.check(rowan.call("GET", "/v1/check", "").get("ok").asBoolean(), "the checker's verdict");
        crew.checkNoErrors();
        mirror.check(traffic.recordedWrites());
        traffic.checkSizes();
        Lab.check(rowan.call("GET", "/v1/metadata", "").at("/archive/error").isNull(), "the archive's state");
        System.out.printf(
                Locale.ROOT,
                "%n%d rounds of jobs ran. The feed's reader got all %,d changes, and the checker found no fault.%n",
                jobs.rounds(),
                traffic.recordedWrites());
    }

    /** A size is the minute's highest, of one reading a second. */
    private void watchMinute(long startNanos, SoakTraffic traffic, SoakCosts costs, Crew crew) throws Exception {
        Map<String, Double> minute = new LinkedHashMap<>();
        long errorsBefore = crew.errors();
        for (int second = 1; second <= MINUTE_SECONDS; second++) {
            TimeUnit.NANOSECONDS.sleep(startNanos + TimeUnit.SECONDS.toNanos(second) - System.nanoTime());
            minute.merge("Resident (MiB)", rowan.residentMebibytes(), Math::max);
            minute.merge("File (MiB)", mebibytes(data.resolve("rowan.db").toFile()), Math::max);
            minute.merge("Directory (MiB)", mebibytes(data.toFile()), Math::max);
            minute.merge("Archive (MiB)", mebibytes(archive.toFile()), Math::max);
        }
        SoakTraffic.Stretch stretch = traffic.sinceLast();
        minute.put("Requests (/s)", (double) stretch.requests() / MINUTE_SECONDS);
        minute.put("Reads, p99 (ms)", stretch.readP99Millis());
        minute.put("Writes, p99 (ms)", stretch.writeP99Millis());
        minute.putAll(costs.sinceLast());
        if (minutes.isEmpty()) {
            System.out.println("\n| Minute | " + String.join(" | ", minute.keySet()) + " | Errors |");
            System.out.println("|---".repeat(minute.size() + 2) + "|");
        }
        minutes.add(minute);
        String figures = minute.values().stream().map(Results::format).collect(Collectors.joining(" | "));
        System.out.println("| " + minutes.size() + " | " + figures + " | " + (crew.errors() - errorsBefore) + " |");
    }

    /** The last cycle of jobs against the second, as the first warms up and fills what is retained. */
    private void compareEnds() {
        int span = Math.max(1, Math.min(SoakJobs.ROUNDS_PER_COMPACTION, MINUTES / 3));
        Results results = new Results();
        for (int first : new int[] {MINUTES - span, Math.min(span, MINUTES - span)}) {
            String side = "Minutes " + (first + 1) + " to " + (first + span);
            minutes.subList(first, first + span)
                    .forEach(minute -> minute.forEach((measure, value) -> results.add(measure, side, value)));
        }
        results.print();
    }

    /** A file that is deleted meanwhile counts as empty. */
    private static double mebibytes(File file) {
        File[] children = file.listFiles();
        return children == null
                ? file.length() / 0x1p20
                : Stream.of(children).mapToDouble(Soak::mebibytes).sum();
    }
}
