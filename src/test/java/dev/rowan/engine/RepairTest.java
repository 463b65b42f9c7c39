package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.disk.SimulatedDisk;
import dev.rowan.job.SteppedJobs;
import dev.rowan.page.CorruptException;
import dev.rowan.page.DataFile;
import dev.rowan.page.FreeList;
import dev.rowan.table.Index;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Reference;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.tree.Caps;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Damage in what can be rebuilt from the rows costs none of them, and blocks nothing for good. */
class RepairTest {
    private static final int PAGE_BYTES = 512;
    private static final Settings SETTINGS = TestEngine.settings(PAGE_BYTES, 1 << 20);
    private static final Index BY_NAME = new Index("by_name", List.of("name"), true);

    enum Victim {
        INDEX_ROOT,
        INDEX_INTERNAL_NODE,
        INDEX_LEAF,
        FIRST_TRUNK,
        LATER_TRUNK,
        FREE_PAGE
    }

    private final SimulatedDisk disk = new SimulatedDisk(0);
    private List<String> rows;

    @ParameterizedTest
    @EnumSource
    void compactRepairsIt(Victim victim) {
        damage(victim);
        assertThat(DataDirectory.check(disk, SETTINGS).isEmpty()).isEqualTo(victim == Victim.FREE_PAGE);
        assertThat(DataDirectory.canRepair(disk, SETTINGS)).isTrue();
        DataDirectory.compact(disk, SETTINGS);
        assertWhole(disk);
    }

    @ParameterizedTest
    @EnumSource
    void theFileAndABackupOfItBothRestore(Victim victim) {
        damage(victim);
        assertWhole(restored(disk.contents(DataFile.NAME)));
        try (Engine engine = Engine.open(disk, SETTINGS);
                View view = engine.read()) {
            assertWhole(restored(TestEngine.backup(view)));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aServerDropsTheIndexBuildsItAgainAndEndsUpSound(Victim victim) {
        damage(victim);
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            db.apply(new SchemaChange.DropIndex("t", "by_name"));
            db.apply(new SchemaChange.CreateIndex("t", BY_NAME));
            fill(db, db.create(schema("more")), 8_000);
            new SteppedJobs(db.engine, new Random(0)).janitorsRound();
        }
        assertWhole(disk);
    }

    @Test
    void aRepairKeepsReferencesAndBuildsTheirIndexesAgain() {
        int root;
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            db.create(Families.schema("a", "a", Reference.OnDelete.CASCADE));
            Table children = db.create(Families.schema("b", "a", Reference.OnDelete.CASCADE));
            db.apply(Families.insert(db.table("a"), 0, 100, id -> id / 2));
            db.apply(Families.insert(children, 0, 100, id -> id));
            root = children.indexTrees().get(0).root();
        }
        disk.flipBit(DataFile.NAME, (long) root * PAGE_BYTES + 100);

        DataDirectory.compact(disk, SETTINGS);

        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            db.apply(Families.delete(db.table("a"), 1));
            assertThat(db.rows("b")).containsExactly("0|0");
        }
    }

    @Test
    void compactingWhileServingMendsTheFreeList() {
        damage(Victim.LATER_TRUNK);
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            assertThat(new SteppedJobs(db.engine, new Random(0)).run(null, false))
                    .isInstanceOf(Outcome.Compacted.class);
        }
        assertWhole(disk);
    }

    @Test
    void aDamagedRowIsNeverLeftOutOfABackupOrACompaction() {
        damage(Victim.FREE_PAGE);
        int leaf;
        try (TestEngine db = new TestEngine(disk, SETTINGS);
                View view = db.engine.read()) {
            List<Integer> path = view.table("t").tree().path(view.pages(), new byte[0]);
            leaf = path.get(path.size() - 1);
        }
        disk.flipBit(DataFile.NAME, (long) leaf * PAGE_BYTES + 100);
        assertThat(DataDirectory.canRepair(disk, SETTINGS)).isFalse();
        assertThatThrownBy(() -> DataDirectory.compact(disk, SETTINGS)).hasMessageContaining("page " + leaf + " of");
        try (Engine engine = Engine.open(disk, SETTINGS);
                View view = engine.read()) {
            assertThatThrownBy(() -> TestEngine.backup(view)).isInstanceOf(CorruptException.class);
        }
    }

    @Test
    void aJournalLeftInTheDirectoryDoesNotOverwriteWhatIsRestoredThere() {
        damage(Victim.FREE_PAGE);
        SimulatedDisk other = new SimulatedDisk(1);
        List<SimulatedDisk> images = new ArrayList<>();
        try (TestEngine db = new TestEngine(other, SETTINGS)) {
            db.apply(new RowChange.Write(TestEngine.put(db.table("users"), 1, "u", "e")));
            other.before = step -> images.add(other.afterKill());
        }
        SimulatedDisk target = images.stream()
                .filter(image -> image.list().contains("rowan.checkpoint.1"))
                .findFirst()
                .orElseThrow();
        Stream.of(DataFile.NAME, "rowan.log.0", "rowan.log.1").forEach(target::delete);
        target.syncDirectory();
        DataDirectory.restore(new ByteArrayInputStream(disk.contents(DataFile.NAME)), "it", target, SETTINGS, false);
        IntStream.range(0, 8).forEach(cut -> assertWhole(target.afterPowerCut()));
    }

    private void damage(Victim victim) {
        int page;
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            fill(db, db.create(schema("gone")), 6_000);
            fill(db, db.create(schema("t")), 3_000);
            db.apply(new SchemaChange.CreateIndex("t", BY_NAME));
            db.apply(new SchemaChange.DropTable("gone"));
            rows = db.rows("t");
            try (View view = db.engine.read()) {
                List<Integer> path = view.table("t").indexTrees().get(0).path(view.pages(), new byte[0]);
                FreeList.Trunk first =
                        FreeList.find(view.pages(), view.pages().space().freeHead());
                assertThat(path).hasSize(3);
                assertThat(first.next()).isPositive();
                page = switch (victim) {
                    case INDEX_ROOT, INDEX_INTERNAL_NODE, INDEX_LEAF -> path.get(victim.ordinal());
                    case FIRST_TRUNK -> first.page();
                    case LATER_TRUNK -> first.next();
                    case FREE_PAGE -> FreeList.listed(view.pages()).nextSetBit(0);
                };
            }
        }
        disk.flipBit(DataFile.NAME, (long) page * PAGE_BYTES + 100);
    }

    private static Schema schema(String name) {
        return TestEngine.schema(name, List.of("id"), Caps.NONE, "id:integer", "name:text");
    }

    private static void fill(TestEngine db, Table table, int count) {
        db.apply(TestEngine.insert(
                table, OnConflict.ERROR, IntStream.range(0, count).mapToObj(id ->
                        new Object[] {id, "the name of " + id})));
    }

    private static SimulatedDisk restored(byte[] backup) {
        SimulatedDisk target = new SimulatedDisk(2);
        DataDirectory.restore(new ByteArrayInputStream(backup), "it", target, SETTINGS, false);
        return target;
    }

    private void assertWhole(SimulatedDisk image) {
        try (TestEngine db = new TestEngine(image, SETTINGS)) {
            assertThat(db.rows("t").equals(rows)).isTrue();
            assertThat(db.table("t").schema().indexes()).containsExactly(BY_NAME);
        }
    }
}
