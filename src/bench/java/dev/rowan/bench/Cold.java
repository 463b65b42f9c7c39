package dev.rowan.bench;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;

/** What a new user meets: a JVM without flags, and each kind of work for the first time. */
final class Cold {
    private static final int ROWS = 1_000_000;
    private static final int SMALL_TABLE_ROWS = 1_000;
    private static final int MORE_IMPORTS = 2;
    private static final long IDLE_MILLIS = 12_000;

    private Cold() {}

    static void firstSeconds(Lab lab) throws Exception {

        Path csv = Rows.csv(lab, SMALL_TABLE_ROWS);
        Results results = new Results();
        for (int round = 0; round < Lab.ROUNDS; round++) {
            for (Map.Entry<String, String> jar : Server.jars().entrySet()) {
                long startNanos = System.nanoTime();
                Server rowan = start(lab, jar.getValue());
                results.add("Start to ready (s)", jar.getKey(), (System.nanoTime() - startNanos) / 1e9);
                rowan.withNewTable().importFile(lab, Server.TABLE, csv);
                Load gets = Load.gets(lab, rowan, Server.TABLE, SMALL_TABLE_ROWS);
                results.add(
                        "Gets in the first five seconds",
                        jar.getKey(),
                        gets.run(64, 5).requests());
                Lab.kill(rowan.process());
            }
        }
        results.print();
    }

    /** Plain inserts, into a table that uses no feature, once the JVM is warm. */
    static void inserts(Lab lab) throws Exception {
        Map<String, Load> sides = new LinkedHashMap<>();
        for (Map.Entry<String, String> jar : Server.jars().entrySet()) {
            Server rowan = start(lab, jar.getValue()).withNewTable();
            Load inserts = Load.inserts(lab, rowan, Server.TABLE).storing(() -> rowan.count(Server.TABLE));
            inserts.run(64, Load.JVM_WARM_UP_SECONDS);
            sides.put(jar.getKey(), inserts);
        }
        Results results = new Results();
        Load.compare(results, "Insert", 64, true, sides);
        results.print();
    }

    static void firstWork(Lab lab) throws Exception {
        Path csv = Questions.orders(lab, ROWS);
        Results results = new Results();
        for (int round = 0; round < Lab.ROUNDS; round++) {
            Server rowan = start(lab, Server.JAR);
            rowan.call("POST", "/v1/tables", Questions.DEFINITION);
            SqliteShell sqlite = new SqliteShell(lab, Questions.CREATE_TABLE);
            Turns turns = new Turns(rowan, sqlite, results);
            turns.take(
                    "First import",
                    () -> rowan.importFile(lab, Server.TABLE, csv),
                    ".import --csv --skip 1 " + csv + " t");
            turns.take(
                    "First group-by",
                    "GET",
                    "/aggregate?group=state&sum=amount&avg=quantity",
                    "",
                    "SELECT state, count(*), sum(amount), avg(quantity) FROM t GROUP BY 1 ORDER BY 1");
            turns.take(
                    "First top 20",
                    "GET",
                    "/rows?sort=amount&order=desc&limit=20",
                    "",
                    "SELECT * FROM t ORDER BY amount DESC, id DESC LIMIT 20");
            turns.take(
                    "First index build",
                    "POST",
                    "/indexes",
                    "{\"name\": \"i\", \"columns\": [\"customer\"]}",
                    "CREATE INDEX i ON t (customer)");
            turns.take(
                    "First large delete",
                    "DELETE",
                    "/rows?where.amount=lt.500",
                    "",
                    "DELETE FROM t WHERE amount < 500");
            long left = sqlite.count();
            Lab.check(left > 0 && rowan.count(Server.TABLE) == left, "the rows that are left");
            results.add("Peak resident (MiB)", "Rowan", rowan.peakResidentMebibytes());
            for (int more = 0; more < MORE_IMPORTS; more++) {
                rowan.importFile(lab, "/v1/tables/more" + more, csv);
            }
            results.add("Peak resident after more imports (MiB)", "Rowan", rowan.peakResidentMebibytes());
            Thread.sleep(IDLE_MILLIS);
            results.add("Resident when idle again (MiB)", "Rowan", rowan.residentMebibytes());
            Lab.kill(rowan.process());
        }
        results.print();
    }

    private static Server start(Lab lab, String jar) throws Exception {
        return Server.asInstalled(lab, jar, lab.newPath("rowan"));
    }

    private record Turns(Server rowan, SqliteShell sqlite, Results results) {
        void take(String name, String method, String route, String body, String sql) throws Exception {
            take(name, () -> rowan.call(method, Server.TABLE + route, body), sql);
        }

        void take(String name, Callable<?> ours, String sql) throws Exception {
            results.add(name + " (s)", "Rowan", Lab.seconds(ours));
            results.add(name + " (s)", "sqlite3", sqlite.seconds(sql));
        }
    }
}
