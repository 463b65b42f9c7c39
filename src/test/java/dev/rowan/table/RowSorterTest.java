package dev.rowan.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.Scratch;
import dev.rowan.disk.SimulatedDisk;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowSorterTest {
    @ParameterizedTest(name = "in {0} bytes")
    @ValueSource(ints = {1 << 10, 300 << 10, 16 << 20})
    void sortsStablyWithKeylessRowsLastAndLeavesNoFile(int memoryBytes) {
        SimulatedDisk disk = new SimulatedDisk(0);
        Random random = new Random(1);
        List<EncodedRow> rows = IntStream.range(0, 20_000)
                .mapToObj(i -> new EncodedRow(
                        i % 50 == 0 ? null : ("\0".repeat(random.nextInt(10)) + random.nextInt(300)).getBytes(UTF_8),
                        new byte[9],
                        i))
                .toList();
        try (RowSorter sorter = new RowSorter(new Scratch(disk), memoryBytes)) {
            rows.forEach(sorter::add);
            sorter.finish();
            assertThat(Stream.generate(sorter.open()::next)
                            .takeWhile(Objects::nonNull)
                            .map(EncodedRow::origin)
                            .toList())
                    .isEqualTo(rows.stream()
                            .sorted(Comparator.comparing(
                                    EncodedRow::key, Comparator.nullsLast(Arrays::compareUnsigned)))
                            .map(EncodedRow::origin)
                            .toList());
        }
        assertThat(disk.list()).isEmpty();
    }
}
