package dev.rowan.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** YCSB's workloads A to F against PostgreSQL, and two of them again with a cache much smaller than the table. */
final class Ycsb {
    private static final int RECORDS = Integer.getInteger("bench.records", 100_000);

    /** A record has a kilobyte, so this holds about a fifth of them. */
    private static final int SMALL_CACHE_MEBIBYTES = Math.max(2, RECORDS / 5_000);

    private static final int COMPARED_RECORDS = 500;

    /** In the order that YCSB advises, which has those that insert last. */
    private enum Workload {
        A("readproportion=0.5 updateproportion=0.5"),
        B("readproportion=0.95 updateproportion=0.05"),
        C("readproportion=1"),
        F("readproportion=0.5 readmodifywriteproportion=0.5"),
        D("readproportion=0.95 insertproportion=0.05 requestdistribution=latest"),
        E("scanproportion=0.95 insertproportion=0.05 maxscanlength=100");

        final String settings;

        Workload(String settings) {
            this.settings = settings;
        }
    }

    private final Lab lab;
    private final Path data;
    private final Postgres postgres;
    private final Results results = new Results();
    private Server rowan;

    private Ycsb(Lab lab) throws Exception {
        this.lab = lab;
        data = lab.newPath("rowan");
        rowan = start(Lab.CACHE_MEBIBYTES);
        rowan.call("POST", "/v1/tables", YcsbRowan.DEFINITION);
        postgres = new Postgres(lab);
        postgres.sql(YcsbPostgres.CREATE_TABLE);
    }

    static void run(Lab lab) throws Exception {
        new Ycsb(lab).measureAll();
    }

    private void measureAll() throws Exception {
        List<YcsbClient> sides = connect();
        load(sides);
        measure(sides, "", List.of(Workload.values()));

        rowan.process().destroy();
        rowan.process().waitFor();
        rowan = start(SMALL_CACHE_MEBIBYTES);
        postgres.restart(SMALL_CACHE_MEBIBYTES);
        measure(connect(), ", cache of " + SMALL_CACHE_MEBIBYTES + " MiB", List.of(Workload.A, Workload.C));

        Lab.check(rowan.call("GET", "/v1/check", "").get("ok").asBoolean(), "Rowan's check");
        results.add("The table on disk (MiB)", "Rowan", Files.size(data.resolve("rowan.db")) / 0x1p20);
        results.add(
                "The table on disk (MiB)",
                "PostgreSQL",
                number("SELECT pg_total_relation_size('" + YcsbBinding.TABLE + "')") / 0x1p20);
        results.print();
        System.out.printf(
                Locale.ROOT,
                "%n%d threads; %,d records at first, and %,d at the end. No operation failed.%n",
                YcsbClient.THREADS,
                RECORDS,
                rowan.count(YcsbRowan.PATH));
    }

    private Server start(int cacheMebibytes) throws Exception {
        return Server.rowan(lab, data, "1g", "--cache-size", cacheMebibytes + "m")
                .ready("/readyz");
    }

    private List<YcsbClient> connect() throws Exception {
        return List.of(
                new YcsbClient("Rowan", () -> new YcsbRowan(rowan), () -> rowan.count(YcsbRowan.PATH)),
                new YcsbClient(
                        "PostgreSQL",
                        () -> new YcsbPostgres(postgres),
                        () -> number("SELECT count(*) FROM " + YcsbBinding.TABLE)));
    }

    private void load(List<YcsbClient> sides) throws Exception {
        for (YcsbClient side : sides) {
            side.loadUpTo(RECORDS);
        }
        postgres.sql("VACUUM ANALYZE");
        postgres.sql("CHECKPOINT");
        List<Map<String, String>> first = sides.get(0).first(COMPARED_RECORDS);
        Lab.check(
                first.size() == COMPARED_RECORDS && first.equals(sides.get(1).first(COMPARED_RECORDS)),
                "the loaded records");
    }

    /** The warming up is shared among the workloads, and a workload's seconds among its rounds. */
    private void measure(List<YcsbClient> sides, String condition, List<Workload> workloads) throws Exception {
        for (Workload workload : workloads) {
            takeTurns(sides, workload, 1_000L * Load.JVM_WARM_UP_SECONDS / workloads.size(), new Results(), "");
        }
        for (Workload workload : workloads) {
            for (int round = 0; round < Lab.ROUNDS; round++) {
                takeTurns(sides, workload, 1_000L * Load.SECONDS, results, workload + condition);
            }
        }
        for (YcsbClient side : sides) {
            side.close();
        }
    }

    private void takeTurns(List<YcsbClient> sides, Workload workload, long millis, Results kept, String measure)
            throws Exception {
        long records = sides.get(0).records();
        for (YcsbClient side : sides) {
            YcsbClient.Run run = side.run(workload.settings, records, millis);
            kept.add(measure + " (/s)", side.side, run.perSecond());
            run.p99Millis()
                    .forEach((operation, p99) -> kept.add(
                            measure + ": " + operation.toLowerCase(Locale.ROOT) + ", p99 (ms)", side.side, p99));
        }
        if (workload.settings.contains("insertproportion")) {
            // The slower side catches up, so that both have the same keys at their next turn.
            long most = Math.max(sides.get(0).records(), sides.get(1).records());
            for (YcsbClient side : sides) {
                side.loadUpTo(most);
            }
        }
    }

    private long number(String query) throws Exception {
        return Long.parseLong(postgres.sql(query).strip());
    }
}
