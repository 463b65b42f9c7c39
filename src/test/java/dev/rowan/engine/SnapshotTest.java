package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.Eventually;
import dev.rowan.Seeds;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.page.PageLimits;
import dev.rowan.page.SnapshotExpiredException;
import dev.rowan.table.Catalog;
import dev.rowan.table.Code;
import dev.rowan.table.Etag;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.tree.Caps;
import dev.rowan.tree.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotTest {
    private static final Schema NOTES = TestEngine.schema("notes", List.of("id"), Caps.NONE, "id:integer", "body:text");

    @Test
    void everyReaderSeesTheSumOfConcurrentTransfersUnchanged() throws Exception {
        Settings threaded = new Settings(
                512,
                PageLimits.ofCache(32 << 10),
                64 << 10,
                600_000,
                64 << 10,
                64,
                work -> new Thread(work).start(),
                Observer.NONE);
        ExecutorService threads = Executors.newCachedThreadPool();
        try (TestEngine db = new TestEngine(new SimulatedDisk(0), threaded)) {
            Table accounts = db.create(
                    TestEngine.schema("accounts", List.of("id"), new Caps(3, 3), "id:integer", "balance:integer"));
            db.apply(TestEngine.insert(
                    accounts, OnConflict.ERROR, IntStream.range(0, 200).mapToObj(id -> new Object[] {id, 100})));
            List<Future<?>> writers = IntStream.range(0, 4)
                    .<Future<?>>mapToObj(seed -> threads.submit(() -> transfer(db, accounts, new Random(seed))))
                    .toList();
            Callable<Boolean> reader = () -> {
                do {
                    assertThat(db.rows("accounts").stream()
                                    .mapToLong(row -> Long.parseLong(row.split("\\|")[1]))
                                    .sum())
                            .isEqualTo(20_000);
                } while (!writers.stream().allMatch(Future::isDone));
                return true;
            };
            for (Future<?> done : Stream.concat(
                            threads.invokeAll(List.of(reader, reader, reader)).stream(), writers.stream())
                    .toList()) {
                done.get();
            }
            assertThat(db.rows("accounts"))
                    .filteredOn(row -> !row.endsWith("|100"))
                    .hasSizeGreaterThan(100);
        } finally {
            threads.shutdown();
        }
    }

    @ParameterizedTest(name = "{0} rows at a time")
    @ValueSource(ints = {500, 40_000})
    void aStalledReaderKeepsItsSnapshotWhileTheWholeTableIsRewritten(int rowsPerWrite) {
        try (TestEngine db = new TestEngine(new SimulatedDisk(0), TestEngine.settings(4096, 16 << 20))) {
            Table notes = db.create(NOTES);
            rewrite(db, notes, 40_000, 2_000, "a");
            try (View stalled = db.engine.read()) {
                rewrite(db, notes, 40_000, rowsPerWrite, "b");
                assertThat(db.engine.pageStats().spilledOldPages()).isPositive();
                assertThat(TestEngine.rows(stalled, "notes")).hasSize(40_000).allMatch(row -> row.endsWith("a"));
            }
            Eventually.holds(
                    "old versions are dropped",
                    () -> db.disk.list().stream().noneMatch(name -> name.contains("scratch")));
            assertThat(db.engine.pageStats().heldSnapshots()).isZero();
        }
    }

    @Test
    void pastTheLimitForOldVersionsTheOldestReaderIsCutOff() {
        Settings tight = new Settings(
                4096,
                new PageLimits(256 << 10, 64 << 10, 0),
                1 << 20,
                600_000,
                64 << 10,
                64,
                Runnable::run,
                Observer.NONE);
        try (TestEngine db = new TestEngine(new SimulatedDisk(0), tight)) {
            Table notes = db.create(NOTES);
            rewrite(db, notes, 1_000, 20, "a");
            try (View stalled = db.engine.read()) {
                rewrite(db, notes, 1_000, 20, "b");
                assertThatThrownBy(() -> TestEngine.rows(stalled, "notes"))
                        .isInstanceOf(SnapshotExpiredException.class);
            }
            assertThat(db.rows("notes")).allMatch(row -> row.endsWith("b"));
        }
    }

    @Test
    void aGetOnAColdCacheReadsNoMorePagesThanTheTreeIsHigh() {
        SimulatedDisk disk = new SimulatedDisk(0);
        try (TestEngine db = new TestEngine(disk, TestEngine.settings(4096, 1 << 20))) {
            rewrite(db, db.create(NOTES), 8_000, 1_000, "a");
        }
        try (TestEngine db = new TestEngine(disk, TestEngine.settings(4096, 1 << 20));
                View view = db.engine.read()) {
            Table notes = view.table("notes");
            int height = Catalog.totals(view.pages(), notes.tree()).stats().height();
            AtomicInteger reads = new AtomicInteger();
            disk.before = step -> reads.incrementAndGet();
            assertThat(new Cursor(view.pages(), notes.tree())
                            .find(TestEngine.row(NOTES, 4_321).key()))
                    .isTrue();
            assertThat(List.of(height, reads.get())).containsExactly(3, 3);
        }
    }

    @Test
    void recoveryReadsTheWorkSinceTheCheckpointAndNotTheTable() {
        List<Long> pagesRead = new ArrayList<>();
        for (int rows : new int[] {4_000, 30_000}) {
            SimulatedDisk disk = new SimulatedDisk(0);
            try (TestEngine db = new TestEngine(disk, TestEngine.settings(4096, 1 << 20))) {
                rewrite(db, db.create(NOTES), rows, 1_000, "a");
            }
            try (TestEngine db = new TestEngine(disk, TestEngine.settings(4096, 1 << 20))) {
                rewrite(db, db.table("notes"), 10, 1, "b");
                try (TestEngine recovered = new TestEngine(disk.afterPowerCut(), TestEngine.settings(4096, 1 << 20))) {
                    pagesRead.add(recovered.engine.pageStats().pageReads());
                }
            }
        }
        assertThat(pagesRead.get(1)).isEqualTo(pagesRead.get(0)).isLessThan(10);
    }

    private static void rewrite(TestEngine db, Table notes, int rows, int rowsPerWrite, String letter) {
        for (int first = 0; first < rows; first += rowsPerWrite) {
            db.apply(TestEngine.insert(
                    notes,
                    OnConflict.REPLACE,
                    IntStream.range(first, first + rowsPerWrite)
                            .mapToObj(id -> new Object[] {id, letter.repeat(800)})));
        }
    }

    private static void transfer(TestEngine db, Table accounts, Random random) {
        for (int i = 0; i < 600 * Seeds.rounds(); i++) {
            int from = random.nextInt(200);
            int amount = 1 + random.nextInt(9);
            Command both = TestEngine.batch(
                    add(db, accounts, from, -amount),
                    add(db, accounts, (from + 1 + random.nextInt(199)) % 200, amount));
            assertThat(TestEngine.code(db.submit(both))).isIn(null, Code.PRECONDITION_FAILED);
        }
    }

    private static Operation add(TestEngine db, Table accounts, int id, int amount) {
        try (View view = db.engine.read()) {
            byte[] key = TestEngine.row(accounts.schema(), id).key();
            Cursor cursor = new Cursor(view.pages(), accounts.tree());
            cursor.find(key);
            long balance =
                    new Row(accounts.schema()).decode(key, cursor.copyValue()).number(1);
            Precondition unchanged =
                    Precondition.parse(Etag.format(Etag.of(accounts.schema(), key, cursor.copyValue())), null);
            return Operation.patch(accounts, TestEngine.row(accounts.schema(), id, balance + amount), unchanged);
        }
    }
}
