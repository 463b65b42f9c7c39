package dev.rowan.bench;

import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Many clients that add to one row, or claim from one queue, against PostgreSQL; and rows that expire together. */
final class Contention {
    private static final int CONNECTIONS = 64;
    private static final int CLAIMED = Integer.getInteger("bench.claimed", 1_000_000);

    private static final int MOST_CLAIMS_PER_SECOND = 40_000;

    /** Enough for the measured claims as well. */
    private static final int TASKS =
            Math.max(CLAIMED, MOST_CLAIMS_PER_SECOND * (Load.JVM_WARM_UP_SECONDS + Lab.ROUNDS * Load.SECONDS))
                    + MOST_CLAIMS_PER_SECOND * (3 + Lab.ROUNDS * Load.SECONDS);

    private static final int BULK = 1_000;
    private static final String COUNTER = "/v1/tables/counters/rows/1";
    private static final String QUEUE = "/v1/tables/tasks";
    private static final String CLAIM = QUEUE + "/rows?where.worker=is.null&returning=true&limit=";
    private static final String WORKER = "{\"worker\":7}";

    private Contention() {}

    static void run(Lab lab) throws Exception {
        Server rowan = Server.rowan(lab);
        Postgres postgres = new Postgres(lab);
        fill(lab, rowan, postgres);

        Map<String, Load> increments = new LinkedHashMap<>();
        increments.put(
                "Rowan",
                patches(lab, rowan, COUNTER + "?increment.n=1", "")
                        .storing(() -> rowan.call("GET", COUNTER, "").get("n").asLong()));
        increments.put(
                "PostgreSQL",
                statements(postgres, "UPDATE counters SET n = n + 1 WHERE id = 1 RETURNING *;")
                        .storing(() -> number(postgres, "SELECT n FROM counters")));

        Callable<Long> claimed = () -> rowan.call("GET", QUEUE + "/count?where.worker=eq.7", "")
                .get("count")
                .asLong();
        Map<String, Load> claims = new LinkedHashMap<>();
        claims.put("Rowan", patches(lab, rowan, CLAIM + 1, WORKER).storing(claimed));
        claims.put(
                "PostgreSQL",
                statements(
                                postgres,
                                "UPDATE tasks SET worker = 7 WHERE id = (SELECT id FROM tasks WHERE worker IS NULL"
                                        + " ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED) RETURNING *;")
                        .storing(() -> number(postgres, "SELECT count(worker) FROM tasks")));

        Results results = new Results();
        Load.compare(results, "Claim", CONNECTIONS, false, claims);
        for (long count = claimed.call(); count < CLAIMED; count += BULK) {
            rowan.call("PATCH", CLAIM + BULK, WORKER);
        }
        postgres.sql("UPDATE tasks SET worker = 7 WHERE worker IS NULL AND id <= " + CLAIMED);
        postgres.sql("VACUUM ANALYZE tasks");
        postgres.sql("CHECKPOINT");
        Load.compare(results, "Claim, after " + CLAIMED + " claimed", CONNECTIONS, true, claims);
        Load.compare(results, "Increment one row", CONNECTIONS, true, increments);
        Lab.check(rowan.call("GET", "/v1/check", "").get("ok").asBoolean(), "Rowan's check");
        results.print();
    }

    /** A million rows whose times are scattered over one second, while a client writes to their table. */
    static void expiry(Lab lab) throws Exception {
        Server rowan = Server.rowan(lab);
        String table = "/v1/tables/sessions";
        rowan.call("POST", "/v1/tables", """
                {"name": "sessions", "key": ["id"], "indexes": [{"name": "by_until", "columns": ["until"]}],
                 "columns": [{"name": "id", "type": "integer"}, {"name": "username", "type": "text"},
                  {"name": "until", "type": "timestamp", "nullable": true}]}""");
        Path csv = lab.newPath("rows");
        try (Writer out = Files.newBufferedWriter(csv)) {
            out.write("id,username,until\n");
            int id = 0;
            for (int micros : Rows.scattered(CLAIMED, 1)) {
                out.write(++id + "," + Rows.username(id) + "," + Instant.EPOCH.plus(micros, ChronoUnit.MICROS) + "\n");
            }
        }
        rowan.importFile(lab, table, csv);
        Callable<?> write =
                () -> rowan.call("PUT", table + "/rows/0", "{\"username\":\"user" + System.nanoTime() + "\"}");
        for (int warming = 0; warming < 500; warming++) {
            write.call();
        }
        List<Double> waits = new ArrayList<>();
        double seconds = Lab.seconds(() -> {
            rowan.call("PATCH", table, "{\"expires\": \"until\"}");
            while (rowan.count(table) > 1) {
                waits.add(1_000 * Lab.seconds(write));
                Thread.sleep(5);
            }
            return null;
        });
        Lab.check(rowan.call("GET", "/v1/check", "").get("ok").asBoolean(), "Rowan's check");
        Collections.sort(waits);
        Results results = new Results();
        results.add("Expire " + CLAIMED + " rows (s)", "Rowan", seconds);
        results.add("A write meanwhile, median (ms)", "Rowan", waits.get(waits.size() / 2));
        results.add("A write meanwhile, p99 (ms)", "Rowan", waits.get(waits.size() * 99 / 100));
        results.add("A write meanwhile, longest (ms)", "Rowan", waits.get(waits.size() - 1));
        results.print();
    }

    /** Each side has the index that suits its claim best. */
    private static void fill(Lab lab, Server rowan, Postgres postgres) throws Exception {
        rowan.call("POST", "/v1/tables", """
                {"name": "counters", "key": ["id"],
                 "columns": [{"name": "id", "type": "integer"}, {"name": "n", "type": "integer", "min": 0}]}""");
        rowan.call("PUT", COUNTER, "{\"n\": 0}");
        rowan.call("POST", "/v1/tables", """
                {"name": "tasks", "key": ["id"], "indexes": [{"name": "by_worker", "columns": ["worker"]}],
                 "columns": [{"name": "id", "type": "integer"}, {"name": "username", "type": "text"},
                  {"name": "email", "type": "text"}, {"name": "worker", "type": "integer", "nullable": true}]}""");
        rowan.importFile(lab, QUEUE, Rows.csv(lab, TASKS));
        postgres.sql("CREATE TABLE counters (id bigint PRIMARY KEY, n bigint NOT NULL CHECK (n >= 0));"
                + " INSERT INTO counters VALUES (1, 0);"
                + " CREATE TABLE tasks (id bigint, username text NOT NULL, email text NOT NULL, worker bigint);"
                + " INSERT INTO tasks SELECT n, 'user' || n, 'person' || n || '@example.com' FROM generate_series(1, "
                + TASKS + ") n;"
                + " ALTER TABLE tasks ADD PRIMARY KEY (id); CREATE INDEX ON tasks (id) WHERE worker IS NULL");
        postgres.sql("VACUUM ANALYZE tasks");
        postgres.sql("CHECKPOINT");
    }

    private static Load patches(Lab lab, Server server, String path, String body) {
        return Load.of(
                lab,
                server,
                "return 'PATCH " + path + " HTTP/1.1\\r\\nHost: localhost\\r\\nContent-Length: " + body.length()
                        + "\\r\\n\\r\\n" + body + "'");
    }

    private static Load statements(Postgres postgres, String statement) {
        return (connections, seconds) -> postgres.bench(statement, connections, seconds);
    }

    private static long number(Postgres postgres, String query) throws Exception {
        return Long.parseLong(postgres.sql(query).strip());
    }
}
