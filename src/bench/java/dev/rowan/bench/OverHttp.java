package dev.rowan.bench;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Single rows over the network, against etcd, PostgreSQL and Javalin by itself. */
final class OverHttp {
    static final int ROWS = 100_000;
    private static final int ETCD_TRANSACTION = 100;
    private static final String USERS = "/v1/tables/users";

    private OverHttp() {}

    static void run(Lab lab) throws Exception {
        Server rowan = Server.rowan(lab);
        Server bare = Server.bare(lab).ready(USERS + "/rows/1");
        Server etcd = Server.etcd(lab, 1).get(0);
        Postgres postgres = new Postgres(lab);
        Path csv = Rows.csv(lab, ROWS);
        rowan.importFile(lab, Server.TABLE, csv);
        rowan.importFile(lab, USERS, csv);
        postgres.copy(csv);
        postgres.sql("SELECT setval('t_id_seq', " + ROWS + ")");
        postgres.sql("VACUUM ANALYZE t");
        fill(etcd);
        Lab.check(
                rowan.call("GET", Server.TABLE + "/rows/7", "")
                        .get("email")
                        .asText()
                        .equals(Rows.email(7)),
                "Rowan's row");
        Lab.check(
                etcd.call("POST", "/v3/kv/range", "{\"key\":\"000000000007\"}")
                        .at("/kvs/0/value")
                        .asText()
                        .equals(Load.etcdValue(7)),
                "etcd's row");
        Lab.check(postgres.sql("SELECT email FROM t WHERE id = 7").strip().equals(Rows.email(7)), "PostgreSQL's row");

        Map<String, Load> gets = new LinkedHashMap<>();
        gets.put("Rowan", Load.gets(lab, rowan, Server.TABLE, ROWS));
        gets.put("Rowan, users", Load.gets(lab, rowan, USERS, ROWS));
        gets.put("Javalin, constant bytes", Load.gets(lab, bare, Server.TABLE, ROWS));
        gets.put("etcd", Load.etcdGets(lab, etcd, ROWS));
        gets.put(
                "PostgreSQL",
                (connections, seconds) -> postgres.bench(
                        "\\set id random(1, " + ROWS + ")\nSELECT * FROM t WHERE id = :id;", connections, seconds));

        Load postgresInserts = (connections, seconds) -> postgres.bench(
                "INSERT INTO t (username, email) VALUES ('user54321', 'person54321@example.com');",
                connections,
                seconds);
        Map<String, Load> inserts = new LinkedHashMap<>();
        inserts.put("Rowan", Load.inserts(lab, rowan, Server.TABLE).storing(() -> rowan.count(Server.TABLE)));
        inserts.put("Rowan, users", Load.inserts(lab, rowan, USERS).storing(() -> rowan.count(USERS)));
        inserts.put("Javalin, append and sync", Load.inserts(lab, bare, Server.TABLE));
        inserts.put("etcd", Load.etcdInserts(lab, etcd));
        inserts.put("PostgreSQL", postgresInserts.storing(postgres::count));

        Results results = new Results();
        Load.compare(results, "Get by key, 64 connections", 64, false, gets);
        Load.compare(results, "Insert, 64 connections", 64, false, inserts);
        inserts.remove("Rowan, users");
        Load.compare(results, "Insert, 1 connection", 1, true, inserts);
        Lab.check(rowan.call("GET", "/v1/check", "").get("ok").asBoolean(), "Rowan's check");
        results.print();
    }

    static void fill(Server etcd) throws Exception {
        for (int first = 1; first <= ROWS; first += ETCD_TRANSACTION) {
            etcd.call(
                    "POST",
                    "/v3/kv/txn",
                    IntStream.range(first, first + ETCD_TRANSACTION)
                            .mapToObj(id -> "{\"request_put\":{\"key\":\"%012d\",\"value\":\"%s\"}}"
                                    .formatted(id, Load.etcdValue(id)))
                            .collect(Collectors.joining(",", "{\"success\":[", "]}")));
        }
    }
}
