package dev.rowan.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskException;
import dev.rowan.disk.SimulatedDisk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The log by itself, at the edges that a whole engine seldom reaches. */
class RedoLogTest {
    private static final int SECTOR = Disk.SECTOR_BYTES;
    private static final int BATCH_HEAD_BYTES = 24;
    private static final int TRAILER_BYTES = 22;
    private static final long SALT = 7;
    private static final String FIRST = RedoLog.fileName(1);
    private static final String SECOND = RedoLog.fileName(2);

    private final SimulatedDisk disk = new SimulatedDisk(0);
    private final List<String> replayed = new ArrayList<>();
    private RedoLog log;
    private long sequence;

    @BeforeEach
    void create() {
        RedoLog.create(disk, SALT, RedoLog.FIRST_SEGMENT);
        assertThat(reopen(0)).as("a new log holds records").isFalse();
    }

    @Test
    void replayStartsAfterTheCheckpointEvenInMidBatch() {
        commit("a", "b", "c");
        commit("d");

        assertThat(reopen(2)).isTrue();
        assertThat(replayed).containsExactly("3 c", "4 d");
        assertThat(salvage(2)).containsExactly("3 c", "4 d");
    }

    @Test
    void anUnfinishedCheckpointLeavesTwoLiveSegments() {
        commit("a");
        log.startSegment();
        commit("b");

        assertThat(reopen(0)).isTrue();
        assertThat(replayed).containsExactly("1 a", "2 b");
        assertThat(log.segment()).isEqualTo(2);
        assertThat(salvage(0)).containsExactly("1 a", "2 b");
    }

    @Test
    void anEmptySecondSegmentDoesNotHideTheFirstOnesRecords() {
        commit("a");
        log.startSegment();

        assertThat(reopen(0)).isTrue();
        assertThat(log.segment()).isEqualTo(1);
    }

    @Test
    void aBatchTakesTheFewestSectorsAndCarriesNothingOfAnEarlierOne() {
        int filling = SECTOR - BATCH_HEAD_BYTES - Integer.BYTES;
        commit("x".repeat(filling));
        assertThat(log.writtenBytes()).isEqualTo(SECTOR);
        commit("x".repeat(filling + 1));
        assertThat(log.writtenBytes()).isEqualTo(3 * SECTOR);
        commit("");

        byte[] file = disk.contents(FIRST);
        assertThat(Arrays.copyOfRange(file, 5 * SECTOR - filling, 5 * SECTOR - TRAILER_BYTES))
                .containsOnly(0);
    }

    @Test
    void aBatchCountsOnlyAtItsOwnPlaceInItsOwnDatabase() {
        commit("a");
        disk.open(FIRST).write(2 * SECTOR, disk.contents(FIRST), SECTOR, SECTOR);

        assertThat(Batch.read(disk.open(FIRST), 1, SALT, SECTOR)).isNotNull();
        assertThat(Batch.read(disk.open(FIRST), 1, SALT + 1, SECTOR)).isNull();
        assertThat(Batch.read(disk.open(FIRST), 1, SALT, 2 * SECTOR)).isNull();
    }

    @Test
    void everyByteOfABatchIsUnderItsChecksum() {
        commit("abc");
        for (int at = 0; at < BATCH_HEAD_BYTES + Integer.BYTES + 3; at++) {
            byte[] file = disk.contents(FIRST);
            disk.flipBit(FIRST, SECTOR + at);

            assertThat(Batch.read(disk.open(FIRST), 1, SALT, SECTOR))
                    .as("byte %d", at)
                    .isNull();
            disk.open(FIRST).write(0, file, 0, file.length);
        }
    }

    @Test
    void aSecondSegmentWithOnlyATornBatchIsLiveSoThatItIsRetired() {
        log.startSegment();
        commit("x".repeat(2 * SECTOR));
        disk.open(SECOND).write(3 * SECTOR, new byte[SECTOR], 0, SECTOR);

        assertThat(reopen(0)).isTrue();
        assertThat(replayed).isEmpty();
        assertThat(log.segment()).isEqualTo(2);
    }

    @Test
    void aTornBatchShowsByItsTrailerAloneButARetiredSegmentsBatchesAreNotTorn() {
        commit("a");
        log.startSegment();
        commit("b");
        log.startSegment();
        assertThat(RedoLog.open(disk, SALT, 3).replay(2, this::note)).isFalse();

        commit("x".repeat(2 * SECTOR));
        disk.open(FIRST).write(SECTOR, new byte[SECTOR], 0, SECTOR);
        assertThat(RedoLog.open(disk, SALT, 3).replay(2, this::note)).isTrue();
        assertThat(replayed).isEmpty();
    }

    @Test
    void aMissingFirstFileIsNamedOnce() {
        log.startSegment();
        commit("a");
        disk.delete(FIRST);

        assertThat(salvage(0)).containsExactly("1 a", FIRST + " is missing");
    }

    @Test
    void aBatchThatEndsWithItsFileIsWhole() {
        commit("x".repeat(SECTOR - BATCH_HEAD_BYTES - Integer.BYTES));
        disk.open(FIRST).truncate(2 * SECTOR);

        assertThat(reopen(0)).isTrue();
        assertThat(replayed).hasSize(1);
    }

    @Test
    void aFullDiskRefusesTheRecordThatNoLongerFitsAndCommitsThoseBefore() {
        disk.capacityBytes = disk.usedBytes() + SECTOR;
        add("x".repeat(3_000));
        assertThat(log.pendingBytes()).isEqualTo(Integer.BYTES + 3_000);

        assertThatThrownBy(() -> log.reserve(new byte[3_000])).isInstanceOf(DiskException.class);

        commit("a");
        assertThat(log.pendingBytes()).isZero();
        reopen(0);
        assertThat(replayed).hasSize(2).endsWith("2 a");
    }

    @Test
    void aSegmentThatFindsNoRoomIsNotBegun() {
        commit("a");
        disk.open(SECOND).truncate(0);
        reopen(0);
        disk.capacityBytes = disk.usedBytes();

        assertThatThrownBy(log::startSegment).isInstanceOf(DiskException.class);

        assertThat(log.segment()).isEqualTo(1);
        assertThat(log.writtenBytes()).isEqualTo(SECTOR);
    }

    @Test
    void theRetiredFileGivesItsSpaceUpOnlyIfTheCurrentOneLacksIt() {
        commit("a");
        log.startSegment();
        commit("b");
        log.startSegment();

        log.shrink(4 * SECTOR);
        assertThat(disk.contents(FIRST)).hasSize(4 * SECTOR);
        assertThat(disk.contents(SECOND)).hasSize(4 * SECTOR);

        log.shrink(5 * SECTOR);
        assertThat(disk.contents(FIRST)).hasSize(4 * SECTOR);
        assertThat(disk.contents(SECOND)).hasSize(SECTOR);
    }

    @Test
    void damageBeforeALaterBatchRefusesToOpenInEitherSegment() {
        commit("a");
        commit("b");
        log.startSegment();
        commit("c");
        commit("d");

        disk.flipBit(SECOND, SECTOR);
        assertThatThrownBy(() -> reopen(0)).hasMessageStartingWith(SECOND + " is damaged at byte 4096, before later");
        disk.flipBit(FIRST, SECTOR);
        assertThatThrownBy(() -> reopen(0)).hasMessageStartingWith(FIRST + " is damaged at byte 4096, before later");
    }

    @Test
    void aDamagedLastBatchIsNoTornWriteIfTheNextSegmentGoesOn() {
        commit("a");
        commit("b", "c");
        log.startSegment();
        commit("d");
        disk.flipBit(FIRST, 2 * SECTOR);

        assertThatThrownBy(() -> reopen(0))
                .hasMessageStartingWith(FIRST + " is damaged: it ends at command 1, but the log goes on at 4");
        assertThat(salvage(0)).containsExactly("1 a", "2 to 3 are lost", "4 d");
    }

    @Test
    void salvageNamesAFileThatIsMissingOrUnreadableUnlessItHadNoRoomForACommand() {
        disk.flipBit(FIRST, 0);
        assertThat(salvage(0)).isEmpty();

        commit("a");
        disk.flipBit(FIRST, SECTOR);
        disk.flipBit(FIRST, 2 * SECTOR - 1);
        disk.delete(SECOND);
        assertThat(salvage(0)).containsExactlyInAnyOrder(FIRST + " cannot be read", SECOND + " is missing");
    }

    private void add(String text) {
        log.reserve(text.getBytes(UTF_8));
        log.add(text.getBytes(UTF_8), Impact.NONE, false);
        sequence++;
    }

    private void commit(String... texts) {
        List.of(texts).forEach(this::add);
        log.commit(sequence);
    }

    private boolean reopen(long checkpointed) {
        replayed.clear();
        log = RedoLog.open(disk, SALT, RedoLog.FIRST_SEGMENT);
        return log.replay(checkpointed, this::note);
    }

    /** The records and the gaps, in the order that they are told. */
    private List<String> salvage(long checkpointed) {
        replayed.clear();
        LogRemains remains = LogRemains.of(disk, SALT, RedoLog.FIRST_SEGMENT, checkpointed);
        remains.replay(0, Long.MAX_VALUE, new LogRemains.Visitor() {
            @Override
            public void apply(long number, byte[] record) {
                note(number, record);
            }

            @Override
            public void lost(long first, long last, Impact impact) {
                replayed.add(first + " to " + last + " are lost");
            }
        });
        replayed.addAll(remains.unreadable());
        return replayed;
    }

    private void note(long number, byte[] record) {
        replayed.add(number + " " + new String(record, UTF_8));
    }
}
