package dev.rowan.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.Disk;
import dev.rowan.disk.SimulatedDisk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class LogRemainsTest {
    private static final long SALT = 77;
    private static final Impact ADDS = Impact.on(1, false, false);
    private static final Impact REMOVES = Impact.on(2, true, true);

    private final SimulatedDisk disk = new SimulatedDisk(0);
    private final RedoLog log = create();
    private long sequence;

    @Test
    void theNextSegmentKnowsTheEndOfTheOneBefore() {
        commit("add", ADDS);
        commit("remove", REMOVES);
        log.startSegment();
        overwrite(1, 1, 2);

        assertThat(replay()).containsExactly("1 to 1: " + ADDS, "2: remove");
    }

    @Test
    void manyCommandsInOneBatchBlurButAreNeverForgotten() {
        for (int table = 0; table < 60; table++) {
            log.add(new byte[1], Impact.on(table, false, table == 0), false);
        }
        sequence = 60;
        log.commit(sequence);
        commit("later", ADDS);
        overwrite(1, 1, 1);

        assertThat(replay()).containsExactly("1 to 60: " + new Impact((1L << 60) - 1, 0, 1), "61: later");
    }

    @Test
    void aGapThatNoTrailerCoversMayHaveDoneAnything() {
        commit("add", ADDS);
        String fillsItsSector = "x".repeat(Disk.SECTOR_BYTES - 30);
        commit(fillsItsSector, ADDS);
        overwrite(1, 1, 1);

        assertThat(replay()).containsExactly("1 to 1: " + Impact.ANY, "2: " + fillsItsSector);
    }

    @Test
    void theRestOfAnOlderSegmentIsNotTakenForDamage() {
        commit("x".repeat(3 * Disk.SECTOR_BYTES), ADDS);
        log.startSegment();
        log.startSegment();
        commit("new", ADDS);

        assertThat(LogRemains.of(disk, SALT, 3, 1).end()).isEqualTo(LogRemains.End.UNCLEAR);
    }

    @Test
    void aSegmentWithOnlyATornBatchIsRetired() {
        assertThat(RedoLog.open(disk, SALT, 1).replay(0, (number, record) -> {}))
                .isFalse();
        commit("x".repeat(2 * Disk.SECTOR_BYTES), ADDS);
        overwrite(1, 1, 1);

        assertThat(RedoLog.open(disk, SALT, 1).replay(0, (number, record) -> {}))
                .isTrue();
    }

    @Test
    void aReplayTellsOnlyOfTheCommandsBetweenItsBounds() {
        commit("a", ADDS);
        commit("b", ADDS);
        commit("c", ADDS);
        commit("d", ADDS);
        overwrite(1, 2, 1);

        assertThat(replay(0, 1)).containsExactly("1: a");
        assertThat(replay(1, 2)).containsExactly("2 to 2: " + ADDS);
        assertThat(replay(2, 3)).containsExactly("3: c");
    }

    @Test
    void aTrailerProvesCommandsAfterTheLastWholeBatch() {
        commit("a", ADDS);
        commit("b", ADDS);
        commit("x".repeat(Disk.SECTOR_BYTES), ADDS);
        overwrite(1, 1, 1);
        overwrite(1, 3, 1);

        LogRemains remains = LogRemains.of(disk, SALT, 1, 0);
        assertThat(remains.firstStored()).isEqualTo(2);
        assertThat(remains.lastKnown()).isEqualTo(3);
    }

    @Test
    void aLaterTrailerHasTheCopyThatTheNextHadNoRoomFor() {
        String removal = "r".repeat(2_000);
        commit(removal, REMOVES);
        commit("x".repeat(3_000), ADDS);
        commit("small", ADDS);
        overwrite(1, 1, 1);

        assertThat(replay()).startsWith("1: " + removal);
    }

    @Test
    @SuppressWarnings("deprecation")
    void aRecordThatIsAddedWithoutItsImpactMayHaveDoneAnything() {
        log.add(new byte[1]);
        log.commit(++sequence);
        commit("later", ADDS);
        overwrite(1, 1, 1);

        assertThat(replay()).containsExactly("1 to 1: " + Impact.ANY, "2: later");
    }

    private RedoLog create() {
        RedoLog.create(disk, SALT, RedoLog.FIRST_SEGMENT);
        RedoLog opened = RedoLog.open(disk, SALT, RedoLog.FIRST_SEGMENT);
        opened.replay(0, (number, record) -> {});
        return opened;
    }

    private void commit(String text, Impact impact) {
        byte[] record = text.getBytes(UTF_8);
        log.reserve(record);
        log.add(record, impact, impact.removed() != 0);
        log.commit(++sequence);
    }

    private void overwrite(long segment, long firstSector, int sectors) {
        byte[] noise = new byte[sectors * Disk.SECTOR_BYTES];
        Arrays.fill(noise, (byte) 7);
        disk.open(RedoLog.fileName(segment)).write(firstSector * Disk.SECTOR_BYTES, noise, 0, noise.length);
    }

    private List<String> replay() {
        return replay(0, Long.MAX_VALUE);
    }

    private List<String> replay(long after, long upTo) {
        List<String> heard = new ArrayList<>();
        LogRemains.of(disk, SALT, 1, 0).replay(after, upTo, new LogRemains.Visitor() {
            @Override
            public void apply(long number, byte[] record) {
                heard.add(number + ": " + new String(record, UTF_8));
            }

            @Override
            public void lost(long first, long last, Impact impact) {
                heard.add(first + " to " + last + ": " + impact);
            }
        });
        return heard;
    }
}
