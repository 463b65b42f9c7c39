package dev.rowan.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;

/**
 * Each kind of job on ten million rows and a heap of 256 MiB, while one client writes single rows to another table.
 * The {@link Baseline} does the same in turn.
 */
final class LongWork {
    private static final int ROWS = 10_000_000;
    private static final String DEFINITION = """
            {"name": "t", "key": ["id"], "columns": [{"name": "id", "type": "integer"},
             {"name": "name", "type": "text"}, {"name": "team", "type": "integer"}]}""";

    /** The other client pauses between writes, so that it samples the wait and is no load itself. */
    private static final long PAUSE_MILLIS = 5;

    private final Server server;
    private final String side;
    private final Results results;

    LongWork(Server server, String side, Results results) {
        this.server = server;
        this.side = side;
        this.results = results;
    }

    static void run(Lab lab) throws Exception {
        Path csv = lab.newPath("rows");
        try (Writer out = Files.newBufferedWriter(csv)) {
            out.write("id,name,team\n");
            for (int id : Rows.scattered(ROWS, 1)) {
                out.write(id + ",name " + id * 104_729L % ROWS + "," + id % 10 + "\n");
            }
        }

        Results results = new Results();
        for (int round = 0; round < Lab.LONG_ROUNDS; round++) {
            for (Map.Entry<String, String> jar : Server.jars().entrySet()) {
                Path data = lab.newPath("rowan");
                int port = Lab.freePort();
                Process process = lab.start(Lab.java("256m", "-jar", jar.getValue(), "--data", data, "--port", port));
                new LongWork(new Server(process, "http://127.0.0.1:" + port).ready("/readyz"), jar.getKey(), results)
                        .measureAll(lab, csv);
                Lab.kill(process);
                lab.run(List.of("rm", "-rf", data.toString()));
            }
        }
        results.print();
    }

    LongWork warmedUp() throws Exception {
        for (int warming = 0; warming < 500; warming++) {
            writeElsewhere(warming);
        }
        return this;
    }

    private void measureAll(Lab lab, Path csv) throws Exception {
        server.call("POST", "/v1/tables", DEFINITION);
        warmedUp();
        measure("Import", () -> server.importFile(lab, Server.TABLE, csv));
        Lab.check(server.count(Server.TABLE) == ROWS, "the count after the import");
        measure(
                "Index",
                () -> server.call("POST", Server.TABLE + "/indexes", "{\"name\":\"by_name\",\"columns\":[\"name\"]}"));
        if (side.equals("Baseline")) {
            return;
        }
        check("Check 10M rows (s)");
        measure("Delete half", () -> server.call("DELETE", Server.TABLE + "/rows?where.team=lt.5", ""));
        Lab.check(server.count(Server.TABLE) == ROWS / 2, "the count after the delete");
        measure("Compact", () -> server.call("POST", "/v1/compact", ""));
        check("Check 5M rows (s)");
        measure("Drop", () -> server.call("DELETE", Server.TABLE, ""));
    }

    private void check(String row) throws Exception {
        results.add(row, side, Lab.seconds(() -> {
            Lab.check(server.call("GET", "/v1/check", "").get("ok").asBoolean(), "the checker's verdict");
            return null;
        }));
    }

    /** Times the work, and the writes to another table meanwhile. */
    void measure(String job, Callable<?> work) throws Exception {
        FutureTask<Double> seconds = new FutureTask<>(() -> Lab.seconds(work));
        new Thread(seconds).start();
        List<Double> waits = new ArrayList<>();
        do {
            waits.add(1_000 * Lab.seconds(() -> writeElsewhere(waits.size())));
            Thread.sleep(PAUSE_MILLIS);
        } while (!seconds.isDone());
        Collections.sort(waits);
        results.add(job + " (s)", side, seconds.get());
        results.add(job + ": other write, p99 (ms)", side, waits.get(waits.size() * 99 / 100));
        results.add(job + ": other write, longest (ms)", side, waits.get(waits.size() - 1));
    }

    private JsonNode writeElsewhere(int number) throws IOException, InterruptedException {
        return server.call(
                "PUT",
                "/v1/tables/users/rows/" + number % 100,
                "{\"username\":\"user" + System.nanoTime() + "\",\"email\":\"e\"}");
    }
}
