package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.Command;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.Settings;
import dev.rowan.engine.Staging;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.table.Catalog;
import dev.rowan.table.Checker;
import dev.rowan.table.Code;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Schema;
import dev.rowan.table.TableRef;
import dev.rowan.tree.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.junit.jupiter.api.Test;

class LocalCopyTest {
    private static final Settings SETTINGS = TestEngine.settings(512, 32 << 10);
    private static final int ENTRIES = 5;

    private final SimulatedDisk disk = new SimulatedDisk(0);

    /** The keys are assigned, so a command applied twice or skipped changes every later one. */
    @Test
    void afterAPowerCutAtAnyStepReplayingTheLogAppliesEachCommandOnce() {
        List<SimulatedDisk> images = new ArrayList<>();
        List<String> expected;
        try (LocalCopy copy = new LocalCopy(disk, SETTINGS)) {
            disk.before = step -> images.add(disk.afterPowerCut());
            expected = replay(copy);
        }
        assertThat(expected).hasSize(ENTRIES * 62);
        assertThat(images).hasSizeGreaterThan(100);
        for (SimulatedDisk image : images) {
            try (LocalCopy copy = new LocalCopy(image, SETTINGS)) {
                assertThat(replay(copy).equals(expected)).isTrue();
            }
        }
    }

    @Test
    void aFullDiskHaltsTheCopyInsteadOfRefusingTheCommand() {
        try (LocalCopy copy = new LocalCopy(disk, SETTINGS)) {
            disk.capacityBytes = 0;
            assertThatThrownBy(() -> copy.apply(1, List.of(insert(1)), true)).hasMessageContaining("No space left");
            assertThat(copy.hasJoined()).isFalse();
        }
    }

    @Test
    void stagedPartsChangeNoTableAndLeaveWithTheirDiscardOrWithAge() {
        try (LocalCopy copy = new LocalCopy(disk, SETTINGS)) {
            Staging.Id abandoned = new Staging.Id(1, 1);
            Staging.Id late = new Staging.Id(2 + Staging.KEEP_MILLIS, 1);
            copy.apply(
                    1,
                    List.of(
                            new Staging.Part(abandoned, 0, insert(5)).toBytes(),
                            new Staging.Part(late, 0, insert(3)).toBytes()),
                    false);
            assertThat(rows(copy)).isEmpty();
            List<Command> ending = List.of(
                    new Staging.Commit(abandoned, 1, null),
                    new Staging.Commit(late, 1, null),
                    new Staging.Discard(late));
            assertThat(copy.apply(2, ending.stream().map(Command::toBytes).toList(), true).stream()
                            .map(TestEngine::code))
                    .containsExactly(Code.NOT_APPLIED, null, null);
            assertThat(rows(copy)).hasSize(3);
            try (View view = copy.engine().read()) {
                assertThat(new Cursor(view.pages(), Catalog.SYSTEM).first()).isFalse();
            }
        }
    }

    @Test
    void anEntryFromANodeWithOtherLimitsIsNotApplied() {
        byte[] entry =
                new Entry(1, UUID.randomUUID(), 1, new Entry.Origin(UUID.randomUUID(), 4096), List.of()).encode();
        assertThat(Entry.decode(ByteString.copyFrom(entry)).origin().pageBytes())
                .isEqualTo(4096);
        entry[4]++;
        assertThatThrownBy(() -> Entry.decode(ByteString.copyFrom(entry))).hasMessageContaining("other limits");
    }

    /** The middle command of each entry outgrows the cache, so a checkpoint falls inside the entry. */
    private static List<String> replay(LocalCopy copy) {
        for (int index = 1; index <= ENTRIES; index++) {
            copy.apply(index, List.of(insert(1), insert(60), insert(1)), false);
        }
        return rows(copy);
    }

    private static List<String> rows(LocalCopy copy) {
        try (View view = copy.engine().read()) {
            assertThat(Checker.run(view.pages())).isEmpty();
            return TestEngine.rows(view, "users");
        }
    }

    private static byte[] insert(int count) {
        ByteWriter rows = new ByteWriter();
        byte[] value = TestEngine.row(Schema.classic("users"), 0, "of" + count, "e".repeat(200))
                .value();
        IntStream.range(0, count).forEach(row -> new EncodedRow(null, value, 0).encode(rows));
        return new RowChange.Insert(new TableRef("users", 1), OnConflict.ERROR, rows.toArray()).toBytes();
    }
}
