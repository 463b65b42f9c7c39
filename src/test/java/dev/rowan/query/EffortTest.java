package dev.rowan.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.RowSource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What keeps a query within its time and its memory. No answer shows it. */
class EffortTest {
    private static final int MEMORY_BYTES = 1 << 20;
    private static final int RECORD_BYTES = 1_000;

    private final SimulatedDisk disk = new SimulatedDisk(0);
    private int asked;
    private boolean isHeavy;
    private boolean isStopped;

    private final Effort effort = new Effort(new Scratch(disk), MEMORY_BYTES, new Effort.Supervisor() {
        @Override
        public void proceed() {
            asked++;
            if (isStopped) {
                throw new IllegalStateException("stopped");
            }
        }

        @Override
        public void proceedHeavily() {
            isHeavy = true;
        }
    });

    @Test
    void onlyAStrideOfRowsWithoutAResultAsksTheSupervisor() {
        Effort.Pace pace = effort.pace();
        for (int row = 0; row < 3 * Effort.STRIDE_ROWS; row++) {
            pace.step();
            pace.paidOff();
        }
        IntStream.range(0, Effort.STRIDE_ROWS).forEach(row -> pace.step());
        assertThat(asked).isZero();

        isStopped = true;
        assertThatThrownBy(pace::step).hasMessage("stopped");
        assertThatThrownBy(pace::step).hasMessage("stopped");
    }

    @Test
    void whatAPartHoldsEndsOnceWithTheWhole() {
        List<String> ended = new ArrayList<>();
        effort.part().atEnd(() -> ended.add("part"));
        effort.close();
        effort.close();

        assertThat(ended).containsExactly("part");
    }

    @Test
    void aSortForAFewRowsStaysLightHoweverManyPass() {
        Sorter sorter = new Sorter(effort, MEMORY_BYTES, 10);
        addDescending(sorter, 2_000);

        assertThat(isHeavy).isFalse();
        assertThat(disk.list()).isEmpty();
        assertThat(origins(sorter.drain())).containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L);
    }

    @Test
    void aSortThatOutgrowsItsMemoryIsHeavySpillsAndStillKeepsItsLimit() {
        Sorter sorter = new Sorter(effort, MEMORY_BYTES, 1_500);
        addDescending(sorter, 2_000);
        assertThat(isHeavy).isTrue();
        assertThat(disk.list()).hasSize(1);

        assertThat(origins(sorter.drain())).hasSize(1_500).isSorted().endsWith(1_499L);
        assertThat(asked).isPositive();
        assertThat(disk.list()).isEmpty();
    }

    @Test
    void aSortThatIsAbandonedLeavesNoFile() {
        addDescending(new Sorter(effort, MEMORY_BYTES, Page.NO_LIMIT), 2_000);
        effort.close();

        assertThat(disk.list()).isEmpty();
    }

    @Test
    void manyResultsWaitForTheirReaderOnDisk() {
        ByteWriter packed = new ByteWriter();
        IntStream.range(0, 500).forEach(number -> record(number).encode(packed));
        Shelf shelf = new Shelf(RowSource.of(packed.toArray()), effort);

        assertThat(disk.list()).hasSize(1);
        assertThat(shelf.heldBytes()).isBetween(128 << 10, 256 << 10);
        assertThat(origins(shelf.open())).hasSize(500).isSorted().isEqualTo(origins(shelf.open()));
    }

    private static void addDescending(Sorter sorter, int count) {
        IntStream.range(0, count).forEach(number -> sorter.add(record(count - 1 - number)));
    }

    private static EncodedRow record(int number) {
        return new EncodedRow(new ByteWriter().putInt(number).toArray(), new byte[RECORD_BYTES], number);
    }

    private static List<Long> origins(RowSource records) {
        List<Long> origins = new ArrayList<>();
        records.forEach(record -> origins.add(record.origin()));
        return origins;
    }
}
