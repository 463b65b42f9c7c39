package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.page.CorruptException;
import dev.rowan.page.DataFile;
import dev.rowan.page.FreeList;
import dev.rowan.table.Checker;
import dev.rowan.table.Code;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamageTest {
    private static final Settings SETTINGS = TestEngine.settings(512, 1 << 20);

    private final SimulatedDisk disk = new SimulatedDisk(0);

    @Test
    void aFlippedBitInAnyPageIsReportedAndNeverServed() {
        Workload workload = new Workload(new Random(5), 512);
        int pages;
        BitSet free;
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            IntStream.range(0, 40).forEach(i -> db.submit(workload.next().command()));
            db.apply(new RowChange.DeleteWhere(db.table("tiny").ref(), List.of()));
            workload.model().keySet().removeIf(key -> key.startsWith("tiny/"));
            try (View view = db.engine.read()) {
                pages = view.pages().space().pages();
                free = FreeList.listed(view.pages());
                assertThat(view.pages().space().freePages()).isPositive();
            }
        }
        int stillServed = 0;
        for (int page = 1; page < pages; page++) {
            SimulatedDisk damaged = disk.afterPowerCut();
            damaged.flipBit(DataFile.NAME, page * 512L + page * 37 % 512);
            String named = "page " + page + " of rowan.db";
            try (Engine engine = Engine.open(damaged, SETTINGS);
                    View view = engine.read()) {
                List<String> problems = Checker.run(view.pages());
                assertThat(problems.stream().anyMatch(problem -> problem.contains(named)))
                        .as("%s is reported unless it is free: %s", named, problems)
                        .isEqualTo(!free.get(page));
                try {
                    assertThat(Workload.contents(view).equals(workload.model())).isTrue();
                } catch (CorruptException e) {
                    assertThat(e).hasMessageContaining(named);
                }
                stillServed += catchThrowable(() -> TestEngine.rows(view, Workload.EVENTS)) == null ? 1 : 0;
            }
        }
        assertThat(stillServed).as("damage in other tables' pages").isGreaterThan(pages * 3 / 4);
    }

    @Test
    void aWriteThatMeetsDamageIsRefusedAndOthersGoOn() {
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            db.create(Schema.classic("other"));
        }
        disk.flipBit(DataFile.NAME, 3 * 512 + 100);
        try (Engine engine = Engine.open(disk, SETTINGS);
                View view = engine.read()) {
            assertThat(TestEngine.code(
                            engine.submit(write(view.table("users"), 1)).join()))
                    .isEqualTo(Code.CORRUPT);
            assertThat(TestEngine.code(
                            engine.submit(write(view.table("other"), 1)).join()))
                    .isNull();
        }
    }

    @Test
    void aDamagedHeaderRefusesToOpen() {
        new TestEngine(disk, SETTINGS).close();
        disk.flipBit(DataFile.NAME, 60);
        assertRefused(disk, "page 0 of rowan.db, the header, is damaged; restore a backup");
    }

    @Test
    void aFileThatIsNotOursIsLeftAlone() {
        disk.create(DataFile.NAME).write(0, new byte[9_000], 0, 9_000);
        assertRefused(disk, "not a Rowan data file");
    }

    @Test
    void damageInMidLogRefusesToOpen() {
        SimulatedDisk image = killedAfterThreeCommits();
        image.flipBit("rowan.log.1", 2 * 4096 + 30);
        assertRefused(image, "rowan.log.1 is damaged at byte 8192");
    }

    @Test
    void damageInTheLastBatchLooksLikeATornWrite() {
        SimulatedDisk image = killedAfterThreeCommits();
        image.flipBit("rowan.log.1", 3 * 4096 + 30);
        try (TestEngine db = new TestEngine(image, SETTINGS)) {
            assertThat(db.rows("users")).hasSize(2);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"rowan.log.0", "rowan.log.1", "rowan.db"})
    void aMissingFileRefusesToOpen(String name) {
        SimulatedDisk image = killedAfterThreeCommits();
        image.delete(name);
        assertRefused(image, name);
    }

    @Test
    void aDamagedJournalOfAnUnfinishedCheckpointRefusesToOpen() {
        List<SimulatedDisk> images = new ArrayList<>();
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            db.apply(write(db.table("users"), 1));
            disk.before = step -> {
                if (disk.list().contains("rowan.checkpoint.1")) {
                    images.add(disk.afterKill());
                }
            };
        }
        images.get(0).flipBit("rowan.journal", 1_000);
        assertRefused(images.get(0), "rowan.journal is damaged or missing");
    }

    @Test
    void restoreRefusesADamagedBackupAndAnExistingDatabase() {
        new TestEngine(disk, SETTINGS).close();
        byte[] backup = disk.contents(DataFile.NAME);
        assertThatThrownBy(() -> DataDirectory.restore(new ByteArrayInputStream(backup), "it", disk, SETTINGS, false))
                .hasMessageContaining("already holds");
        backup[2 * 512 + 9] ^= 1;
        SimulatedDisk fresh = new SimulatedDisk(0);
        assertThatThrownBy(() -> DataDirectory.restore(new ByteArrayInputStream(backup), "it", fresh, SETTINGS, false))
                .hasMessageContaining("page 2");
        assertThat(fresh.list()).isEmpty();
    }

    private SimulatedDisk killedAfterThreeCommits() {
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            IntStream.range(0, 3).forEach(id -> db.apply(write(db.table("users"), id)));
            return disk.afterKill();
        }
    }

    private static Command write(Table table, int id) {
        return new RowChange.Write(TestEngine.put(table, id, "u", "e"));
    }

    private static void assertRefused(SimulatedDisk image, String message) {
        Supplier<Map<String, Integer>> files = () -> image.list().stream()
                .collect(Collectors.toMap(name -> name, name -> Arrays.hashCode(image.contents(name))));
        Map<String, Integer> before = files.get();
        assertThatThrownBy(() -> Engine.open(image, SETTINGS))
                .isInstanceOf(CannotOpenException.class)
                .hasMessageContaining(message);
        assertThat(files.get()).as("nothing is overwritten").isEqualTo(before);
    }
}
