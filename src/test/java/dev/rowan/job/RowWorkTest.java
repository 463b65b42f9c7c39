package dev.rowan.job;

import static dev.rowan.job.JobFixture.BY_NAME;
import static dev.rowan.job.JobFixture.UNIQUE_NAME;
import static dev.rowan.job.JobFixture.deleteBelow;
import static dev.rowan.job.JobFixture.named;
import static dev.rowan.job.JobFixture.schema;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Seeds;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Import;
import dev.rowan.engine.Job;
import dev.rowan.engine.JobCommand;
import dev.rowan.engine.Operation;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.Index;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.Type;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RowWorkTest {
    private final JobFixture db = new JobFixture();

    @AfterEach
    void check() {
        db.close();
    }

    static LongStream seeds() {
        return Seeds.of(12);
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void aJobGivesWhatTheCommandGivesInOnePiece(long seed) {
        Random random = new Random(seed);
        Schema schema = schema("t", BY_NAME, new Index("words", List.of("name"), false, true));
        try (JobFixture whole = new JobFixture()) {
            whole.filled(schema, 1_000);
            Table table = db.filled(schema, 1_000);
            for (int round = 0; round < 4; round++) {
                Command command = randomCommand(random, table);
                assertThat(bytes(db.jobs.run(command, false))).isEqualTo(bytes(whole.submit(command)));
                assertThat(db.rows("t").equals(whole.rows("t"))).isTrue();
            }
        }
    }

    @Test
    void itsTablesWritersAreDeferredAndItsReadersSeeNothingUntilTheEnd() {
        Table table = db.filled(schema("t", BY_NAME), 3_000);
        Table other = db.filled(schema("other"), 0);
        List<Integer> sizes = new ArrayList<>();
        Set<Outcome> writes = new HashSet<>();
        db.betweenSteps(step -> {
            sizes.add(db.rows("t").size());
            assertThat(db.submit(new RowChange.Write(TestEngine.put(other, step, "n"))))
                    .isInstanceOf(Outcome.OneRow.class);
            if (db.look(view -> view.holdOn("t") != null)) {
                writes.add(db.submit(new RowChange.Write(TestEngine.put(table, -1, "n"))));
                writes.add(db.submit(new SchemaChange.DropTable("t")));
                writes.add(db.submit(new SchemaChange.AddColumn("t", Column.of("more", Type.TEXT, true))));
            }
        });
        assertThat(db.jobs.run(deleteBelow(table, 2_500), false)).isEqualTo(new Outcome.Deleted(2_500));
        assertThat(sizes)
                .hasSizeGreaterThan(20)
                .containsOnly(3_000, 500)
                .isSortedAccordingTo(Comparator.reverseOrder());
        assertThat(writes).containsExactly(new Outcome.Deferred("t"));
    }

    @Test
    void itsCostFollowsTheRowsChangedAndNotTheTable() {
        List<Long> written = new ArrayList<>();
        for (int rows : new int[] {4_000, 40_000}) {
            Table table = db.filled(schema("t" + rows), rows);
            db.engine.stopWriting();
            long before = db.disk.writtenBytes.get();
            db.jobs.run(deleteBelow(table, 3_000), false);
            written.add(db.disk.writtenBytes.get() - before);
        }
        assertThat(written.get(1)).isLessThan(written.get(0) * 3 / 2);
    }

    @Test
    void aUniqueValueMayPassFromOneRowToAnotherButAClashNamesItsLine() {
        Table table = db.filled(schema("t", UNIQUE_NAME), 2_000);
        Outcome shifted = db.jobs.run(
                TestEngine.importing(
                        table.schema(), table.id(), OnConflict.REPLACE, named(0, 2_000, id -> "name " + (id + 1))),
                false);
        assertThat(((Outcome.Imported) shifted).counts().updated()).isEqualTo(2_000);
        List<String> before = db.rows("t");
        Outcome clash = db.jobs.run(
                TestEngine.importing(
                        table.schema(),
                        table.id(),
                        OnConflict.ERROR,
                        named(2_000, 4_000, id -> id == 3_500 ? "name 7" : "new " + id)),
                false);
        assertThat(((Outcome.Refused) clash).refusal())
                .returns(Code.DUPLICATE_KEY, Refusal::code)
                .returns(1_501L, Refusal::line);
        assertThat(db.rows("t").equals(before)).isTrue();
    }

    @Test
    void aDryRunReportsAndLeavesNeitherTableNorPages() {
        Import file = TestEngine.importing(
                schema("t", BY_NAME), Import.NEW_TABLE, OnConflict.ERROR, named(0, 5_000, id -> "name " + id));
        int before = db.pages();
        Outcome outcome = db.jobs.run(
                new Import(
                        file.schema(),
                        file.tableId(),
                        file.onConflict(),
                        file.rows(),
                        file.rowBytes(),
                        List.of(),
                        true),
                true);
        assertThat(((Outcome.Imported) outcome).counts().inserted()).isEqualTo(5_000);
        assertThat(db.<Table>look(view -> view.findTable("t"))).isNull();
        assertThat(db.pages()).isLessThan(before + 5);
    }

    @Test
    void aFullDiskFailsItFreesWhatItTookAndHarmsNothingElse() {
        Table other = db.filled(schema("other"), 100);
        db.engine.stopWriting();
        int before = db.pages();
        db.disk.capacityBytes = db.disk.usedBytes() + (3 << 20);
        Outcome outcome = db.jobs.run(
                TestEngine.importing(
                        schema("t"), Import.NEW_TABLE, OnConflict.ERROR, named(0, 40_000, id -> "n".repeat(100))),
                true);
        assertThat(TestEngine.code(outcome)).isEqualTo(Code.DISK_FULL);
        assertThat(db.jobs.find(db.jobs.lastId).state()).isEqualTo(Job.State.FAILED);
        assertThat(db.pages()).isLessThan(before + 5);
        assertThat(db.submit(TestEngine.insert(other, OnConflict.ERROR, named(100, 2_000, id -> "name"))))
                .isInstanceOf(Outcome.Counts.class);
    }

    @Test
    void anImportIntoFreedPagesWritesNoMoreThanOneIntoNewPagesAndNeedsNoRoomForThem() {
        try (JobFixture large = new JobFixture(new SimulatedDisk(0), 4096)) {
            List<Long> written = new ArrayList<>();
            for (int round = 0; round < 3; round++) {
                long before = large.disk.writtenBytes.get();
                Outcome outcome = large.jobs.run(
                        TestEngine.importing(
                                schema("t"),
                                Import.NEW_TABLE,
                                OnConflict.ERROR,
                                named(0, 40_000, id -> "n".repeat(200))),
                        false);
                assertThat(outcome).isInstanceOf(Outcome.Imported.class);
                written.add(large.disk.writtenBytes.get() - before);
                large.jobs.run(new SchemaChange.DropTable("t"), false);
                large.engine.stopWriting();
                large.disk.capacityBytes = round == 0 ? Long.MAX_VALUE : large.disk.usedBytes() + (1 << 20);
            }
            assertThat(written.get(1)).isLessThan(written.get(0));
        }
    }

    @Test
    void aLastStepWhoseFateStaysUnknownIsNeverCalledNotApplied() {
        Table table = db.filled(schema("t"), 3_000);
        boolean[] cutOff = {false};
        Database losingTouch = (Database) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Database.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("submit") && (cutOff[0] || arguments[0] instanceof JobCommand.Finish)) {
                        Code code = cutOff[0] ? Code.NOT_APPLIED : Code.OUTCOME_UNKNOWN;
                        cutOff[0] = true;
                        return CompletableFuture.completedFuture(
                                new Outcome.Refused(new Refusal(code, "there is no leader")));
                    }
                    return method.invoke(db.engine, arguments);
                });
        Command file =
                TestEngine.importing(table.schema(), table.id(), OnConflict.ERROR, named(3_000, 3_100, id -> "n"));
        assertThat(TestEngine.code(new SteppedJobs(losingTouch, new Random(1)).run(file, false)))
                .isEqualTo(Code.OUTCOME_UNKNOWN);
        db.jobs.janitorsRound();
    }

    private static Command randomCommand(Random random, Table table) {
        OnConflict onConflict = OnConflict.values()[random.nextInt(OnConflict.values().length)];
        int least = random.nextInt(3_000);
        List<Object[]> rows = IntStream.range(0, 1_500)
                .mapToObj(n -> new Object[] {
                    least + (onConflict == OnConflict.ERROR ? n : random.nextInt(1_200)),
                    random.nextInt(9) == 0 ? null : "word" + random.nextInt(4) + " other" + random.nextInt(3)
                })
                .toList();
        return switch (random.nextInt(5)) {
            case 0 -> TestEngine.importing(table.schema(), table.id(), onConflict, rows.stream());
            case 1 -> TestEngine.insert(table, onConflict, rows.stream());
            case 2 ->
                TestEngine.batch(
                        rows.stream().map(row -> TestEngine.put(table, row)).toArray(Operation[]::new));
            case 3 -> {
                ByteWriter keyless = new ByteWriter();
                rows.forEach(row ->
                        new EncodedRow(null, TestEngine.row(table.schema(), row).value(), 0).encode(keyless));
                yield new RowChange.Insert(table.ref(), OnConflict.ERROR, keyless.toArray());
            }
            default -> deleteBelow(table, least);
        };
    }

    private static byte[] bytes(Outcome outcome) {
        ByteWriter out = new ByteWriter();
        outcome.encode(out);
        return out.toArray();
    }
}
