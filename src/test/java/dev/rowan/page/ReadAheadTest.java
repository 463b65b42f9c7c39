package dev.rowan.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.bytes.BigEndian;
import dev.rowan.disk.SimulatedDisk;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReadAheadTest {
    private static final int PAGE_BYTES = 512;
    private static final int PAGES = 2_000;

    private final SimulatedDisk disk = new SimulatedDisk(0);
    private final DataFile file = new DataFile(disk.create(DataFile.NAME), PAGE_BYTES);
    private final PageCache cache = new PageCache(16);
    private final ReadAhead ahead = new ReadAhead(file, cache);
    private int diskReads;

    @BeforeEach
    void fill() {
        IntStream.range(0, PAGES).forEach(page -> write(page, page));
        disk.before = step -> diskReads += step == SimulatedDisk.Step.READ ? 1 : 0;
    }

    @Test
    void pagesInOrderComeInRunsUpToTheEndOfTheFile() {
        IntStream.range(1, PAGES)
                .filter(page -> page % 50 != 0)
                .forEach(page -> assertThat(read(page)).isEqualTo(page));
        assertThat(diskReads).isLessThan(20);
        assertThatThrownBy(() -> read(PAGES)).hasMessageContaining("the file ends before it");
    }

    @Test
    void scatteredPagesComeAlone() {
        IntStream.rangeClosed(1, 100)
                .map(nth -> nth * 619 % PAGES)
                .forEach(page -> assertThat(read(page)).isEqualTo(page));
        assertThat(file.reads()).isEqualTo(100);
    }

    @Test
    void aRunIsReadAgainAfterACheckpoint() {
        IntStream.rangeClosed(1, 100).forEach(this::read);
        write(101, -1);
        cache.checkpointed(1, new int[0]);
        assertThat(read(101)).isEqualTo(-1);
    }

    @Test
    void aDamagedPageFailsOnlyItsOwnRead() {
        disk.flipBit(DataFile.NAME, file.offset(101) + 100);
        IntStream.rangeClosed(1, 100).forEach(this::read);
        assertThatThrownBy(() -> read(101)).isInstanceOf(CorruptException.class).hasMessageContaining("101");
        assertThat(read(102)).isEqualTo(102);
    }

    private int read(int page) {
        return BigEndian.getInt(ahead.read(page), Checksum.BYTES);
    }

    private void write(int page, int mark) {
        byte[] image = new byte[PAGE_BYTES];
        BigEndian.putInt(image, Checksum.BYTES, mark);
        Checksum.copySealed(page, image, image, 0);
        file.file().write(file.offset(page), image, 0, PAGE_BYTES);
    }
}
