package dev.rowan.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;

/** From starting the process to its first answer. */
final class StartUp {
    private static final int STARTS = 3 * Lab.ROUNDS;
    private static final int REPLAYED_WRITES = 2_000;

    private StartUp() {}

    static void run(Lab lab) throws Exception {
        Results results = new Results();
        Path data = lab.newPath("rowan");
        for (int round = -1; round < STARTS; round++) {
            Results kept = round < 0 ? new Results() : results;
            kept.add("Start to ready (s)", "Rowan", secondsToReady(() -> Server.rowan(lab, data, "1g"), "/readyz"));
            kept.add("Start to ready (s)", "Javalin", secondsToReady(() -> Server.bare(lab), Server.TABLE + "/rows/1"));
        }
        for (int rows : new int[] {10_000, 3_000_000}) {
            Path killed = lab.newPath("rowan");
            Server rowan = Server.rowan(lab, killed, "1g").ready("/readyz").withNewTable();
            rowan.importFile(lab, Server.TABLE, Rows.csv(lab, rows));
            rowan.process().destroy();
            rowan.process().waitFor();
            for (int round = 0; round < Lab.ROUNDS; round++) {
                rowan = Server.rowan(lab, killed, "1g").ready("/readyz");
                for (int write = 0; write < REPLAYED_WRITES; write++) {
                    Lab.check(
                            rowan.status("POST", Server.TABLE + "/rows", "{\"username\":\"u\",\"email\":\"e\"}") == 201,
                            "a write");
                }
                Lab.kill(rowan.process());
                results.add(
                        "Start after a kill, 2,000 writes to replay (s)",
                        String.format(Locale.ROOT, "%,d rows", rows),
                        secondsToReady(() -> Server.rowan(lab, killed, "1g"), "/readyz"));
            }
        }
        results.print();
    }

    private static double secondsToReady(Callable<Server> start, String path) throws Exception {
        List<Server> started = new ArrayList<>();
        double seconds = Lab.seconds(() -> started.add(start.call().ready(path)));
        Lab.kill(started.get(0).process());
        return seconds;
    }
}
