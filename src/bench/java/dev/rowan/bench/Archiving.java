package dev.rowan.bench;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What an archive in a folder costs the writer, and how long a restore from it takes. */
final class Archiving {
    private static final int ROWS = Integer.getInteger("bench.rows", 10_000_000);

    private Archiving() {}

    static void inserts(Lab lab) throws Exception {
        Path archive = lab.newPath("archive");
        Server archived = Server.rowan(
                        lab,
                        lab.newPath("rowan"),
                        "1g",
                        "--cache-size",
                        Lab.CACHE_MEBIBYTES + "m",
                        "--archive",
                        archive)
                .ready("/readyz")
                .withNewTable();
        Server plain = Server.rowan(lab);
        Map<String, Load> sides = new LinkedHashMap<>();
        sides.put("Rowan", Load.inserts(lab, archived, Server.TABLE).storing(() -> archived.count(Server.TABLE)));
        sides.put("Rowan, no archive", Load.inserts(lab, plain, Server.TABLE).storing(() -> plain.count(Server.TABLE)));
        Results results = new Results();
        for (Load side : sides.values()) {
            side.run(64, Load.JVM_WARM_UP_SECONDS);
        }
        for (int round = 0; round < Lab.ROUNDS; round++) {
            for (Map.Entry<String, Load> side : sides.entrySet()) {
                results.add(
                        "Inserts, 64 connections (/s)",
                        side.getKey(),
                        side.getValue().run(64, Load.SECONDS).perSecond());
                // Or the other side would pay for what this one has left to send.
                awaitArchive(archived);
            }
        }
        long rows = archived.count(Server.TABLE);
        Lab.kill(archived.process());
        results.add("Restore those " + rows + " inserts (s)", "Rowan", restoreSeconds(lab, archive, rows));
        results.print();
    }

    /** On a heap of 256 MiB, from the start of the command to its end. */
    static void restore(Lab lab) throws Exception {
        Path archive = lab.newPath("archive");
        Server server = Server.rowan(lab, lab.newPath("rowan"), "256m", "--archive", archive)
                .ready("/readyz")
                .withNewTable();
        Path csv = Rows.csv(lab, ROWS);
        Results results = new Results();
        results.add(
                "Import " + ROWS + " rows with an archive (s)",
                "Rowan",
                Lab.seconds(() -> server.importFile(lab, Server.TABLE, csv)));
        awaitArchive(server);
        Lab.kill(server.process());
        for (int round = 0; round < Lab.ROUNDS; round++) {
            results.add("Restore them (s)", "Rowan", restoreSeconds(lab, archive, ROWS));
        }
        results.print();
    }

    private static void awaitArchive(Server server) throws Exception {
        Lab.await(() -> server.call("GET", "/v1/metadata", "")
                        .at("/archive/behindSeconds")
                        .asDouble(-1)
                == 0);
    }

    private static double restoreSeconds(Lab lab, Path archive, long rows) throws Exception {
        Path data = lab.newPath("restored");
        double seconds = Lab.seconds(
                () -> lab.run(Lab.java("256m", "-jar", Server.JAR, "restore", "--archive", archive, "--data", data)));
        Server restored = Server.rowan(lab, data, "256m").ready("/readyz");
        Lab.check(restored.count(Server.TABLE) == rows, "the restored count");
        Lab.kill(restored.process());
        lab.run(List.of("rm", "-rf", data.toString()));
        return seconds;
    }
}
