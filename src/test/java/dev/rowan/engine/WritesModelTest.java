package dev.rowan.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Seeds;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.job.SteppedJobs;
import dev.rowan.table.Code;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.Index;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.RowSource;
import dev.rowan.table.Schema;
import dev.rowan.transfer.Definitions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Holds increments, conditions, upserts, claims, links and expiry to a model, in one piece and as jobs alike. */
class WritesModelTest {
    private static final Settings SETTINGS = TestEngine.settings(512, 128 * 512);

    private final Set<String> seen = new TreeSet<>();
    private Random random;
    private SimulatedDisk disk;
    private SteppedEngine engine;
    private SteppedJobs jobs;
    private Crashes crashes;
    private StockModel model;
    private long lastRoundSeconds;

    @Test
    void everyRequestAnswersAndLeavesWhatTheModelDoes() {
        Seeds.of(4).forEach(seed -> live(seed, 250, false));
        if (Long.getLong("rowan.seed") == null) {
            assertThat(seen)
                    .contains(
                            "one",
                            "upsert job",
                            "import job",
                            "batch job",
                            "claim",
                            "claim job",
                            "by filter job",
                            "alter",
                            "expiry")
                    .contains("NOT_FOUND", "PRECONDITION_FAILED", "INVALID_ROW", "DUPLICATE_KEY");
        }
    }

    @Test
    void everyCrashLeavesEachRequestWholeOrAbsent() {
        Seeds.of(2).forEach(seed -> {
            live(seed, 50, true);
            assertThat(crashes.count).isGreaterThan(50);
        });
    }

    private void live(long seed, int requests, boolean crashing) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        disk = new SimulatedDisk(seed);
        engine = new SteppedEngine(disk, SETTINGS);
        jobs = new SteppedJobs(engine, random);
        jobs.nowMillis = 100_000;
        crashes = new Crashes(new Random(seed), SETTINGS);
        model = new StockModel();
        engine.submit(new SchemaChange.CreateTable(Definitions.readTable(StockRequests.DEFINITION.getBytes(UTF_8))))
                .join();
        disk.before = step -> {
            if (crashing && step != SimulatedDisk.Step.READ) {
                crashes.before(step, disk);
            }
        };
        try {
            for (int done = 0; done < requests; done++) {
                if (random.nextInt(6) == 0) {
                    expire();
                } else {
                    request();
                }
            }
            crashes.verify(disk.afterKill(), false);
        } catch (RuntimeException | AssertionError e) {
            throw new AssertionError("repeat with -Drowan.seed=" + seed, e);
        } finally {
            engine.close();
        }
    }

    private void request() {
        StockRequests.Request request;
        Schema schema;
        try (View view = engine.read()) {
            request = new StockRequests(random, view, model, jobs.nowMillis / 1_000).next();
            schema = view.table(StockRequests.TABLE).schema();
        }
        StockModel after = model.copy();
        Code refusal = null;
        List<Long[]> returned = null;
        try {
            returned = request.effect().apply(after);
        } catch (Refusal expected) {
            refusal = expected.code();
            after = model;
        }
        Schema altered = request.command() instanceof SchemaChange.Alter alter
                ? alter.alteration().apply(schema, alter.stamp())
                : schema;
        boolean asJob = !request.kind().equals("one") && random.nextBoolean();
        Map<String, String> whole = contents(after, altered);
        allow(List.of(contents(model, schema), whole));
        crashes.job = asJob ? state -> whole : null;
        // By its bytes, as a replay or a replica has it.
        Command command = Command.decode(request.command().toBytes());
        Outcome outcome =
                asJob ? jobs.runInSteps(command) : engine.submit(command).join();
        crashes.job = null;

        assertThat(TestEngine.code(outcome))
                .as("%s: %s", request.kind(), outcome)
                .isEqualTo(refusal);
        if (returned != null) {
            assertThat(texts((Outcome.Returned) outcome))
                    .isEqualTo(returned.stream().map(row -> text(row, schema)).toList());
        }
        settle(after, whole);
        seen.add(refusal != null ? refusal.name() : request.kind() + (asJob ? " job" : ""));
    }

    /** A crash may come after any of its steps, but never with a row gone that is not due. */
    private void expire() {
        jobs.nowMillis += 1_000L * (1 + random.nextInt(6));
        Schema schema;
        try (View view = engine.read()) {
            schema = view.table(StockRequests.TABLE).schema();
        }
        long now = jobs.nowMillis / 1_000;
        List<Long[]> due = model.first(
                row -> row[StockModel.UNTIL] != null && row[StockModel.UNTIL] <= now,
                StockModel.UNTIL,
                false,
                Long.MAX_VALUE);
        // The rows due since the last round and the older ones each go in the order of their times, side by side.
        List<Long[]> older = due.stream()
                .filter(row -> row[StockModel.UNTIL] <= lastRoundSeconds)
                .toList();
        List<Long[]> newer = due.subList(older.size(), due.size());
        List<Map<String, String>> states = new ArrayList<>();
        StockModel after = model;
        for (int some = 0; some <= older.size(); some++) {
            after = model.copy();
            after.changeAll(older.subList(0, some), null, Set.of());
            states.add(contents(after, schema));
            for (Long[] row : newer) {
                after.rows.remove(row[StockModel.ID]);
                states.add(contents(after, schema));
            }
        }
        allow(states);
        // In so small a cache one row's delete can become a job, which ends the round.
        long lastJob;
        do {
            lastJob = jobs.lastId;
            jobs.expiryRound();
        } while (jobs.lastId != lastJob);
        lastRoundSeconds = now;
        settle(after, contents(after, schema));
        seen.add(due.isEmpty() ? "nothing due" : "expiry");
    }

    private void allow(List<Map<String, String>> states) {
        crashes.allowed.clear();
        crashes.allowed.addAll(states);
    }

    private void settle(StockModel after, Map<String, String> contents) {
        model = after;
        allow(List.of(contents));
        try (View view = engine.read()) {
            assertThat(Workload.contents(view)).isEqualTo(contents);
        }
    }

    private static Map<String, String> contents(StockModel model, Schema schema) {
        Map<String, String> contents = new TreeMap<>(Map.of("users", "[]"));
        contents.put(
                schema.name(),
                schema.indexes().stream().map(Index::name).toList().toString());
        model.rows.forEach((id, row) -> contents.put(schema.name() + "/" + id, text(row, schema)));
        return contents;
    }

    private static String text(Long[] row, Schema schema) {
        return IntStream.range(0, schema.columns().size())
                .mapToObj(column -> column < row.length ? StockRequests.text(column, row[column]) : "d")
                .collect(Collectors.joining("|"));
    }

    private static List<String> texts(Outcome.Returned returned) {
        List<String> texts = new ArrayList<>();
        RowSource rows = RowSource.of(returned.rows());
        for (EncodedRow row = rows.next(); row != null; row = rows.next()) {
            texts.add(TestEngine.text(new Row(returned.schema()).decode(row.key(), row.value())));
        }
        return texts;
    }
}
