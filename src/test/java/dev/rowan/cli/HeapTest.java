package dev.rowan.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeapTest {
    @ParameterizedTest
    @CsvSource({"6144, false, 256, 64", "128, false, 128, 32", "6144, true, 6144, 1536"})
    void onlyAHeapThatWasChosenIsPlannedForInFull(long most, boolean chosen, long planned, long cache) {
        Heap heap = Heap.of(most << 20, chosen);
        assertThat(heap.plannedBytes() >> 20).isEqualTo(planned);
        assertThat(heap.defaultCacheBytes() >> 20).isEqualTo(cache);
    }
}
