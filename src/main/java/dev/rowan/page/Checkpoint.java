package dev.rowan.page;

import dev.rowan.disk.DiskFile;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Moves the data file from one committed state to a later one, atomically. Its images are immutable and its space is
 * reserved, so it can run on another thread while commits go on.
 */
final class Checkpoint implements Runnable {
    private final Pager.Parts parts;
    private final Journal journal;
    private final Header header;
    private final long version;
    private final int firstUnreachableBlock;
    private final int pagesPerBlock;
    private final Map<Integer, byte[]> cached;
    private final SlotMap spilled;
    private final Vacancies vacancies;

    /** The spilled pages, a large transaction's, are newer than the cached ones. */
    Checkpoint(
            Pager.Parts parts,
            Journal journal,
            Header last,
            Header header,
            long version,
            SlotMap spilled,
            Vacancies vacancies) {
        this.vacancies = vacancies;
        this.parts = parts;
        this.journal = journal;
        this.header = header;
        this.version = version;
        this.pagesPerBlock = header.blockBytes() / header.pageBytes();
        this.firstUnreachableBlock = last.roundToBlocks(last.space().pages()) / pagesPerBlock;
        this.spilled = spilled;
        this.cached = parts.cache().dirty();
        cached.put(0, header.encode());
    }

    @Override
    public void run() {
        int[] spilledPages = spilled.pages();
        int[] blocks = IntStream.concat(cached.keySet().stream().mapToInt(page -> page), Arrays.stream(spilledPages))
                .map(page -> page / pagesPerBlock)
                .sorted()
                .toArray();
        DiskFile data = parts.file().file();

        // Until the new header lands, nothing leads to these blocks, so they need no journal.
        WriteRun home = new WriteRun(data);
        for (int block : distinct(blocks, true)) {
            home.write((long) block * header.blockBytes(), assemble(block));
        }
        home.flush();
        data.sync();

        journal.write(header.generation(), header.blockBytes(), distinct(blocks, false), this::assemble);
        journal.mark(header.generation());
        journal.apply(header.generation(), data);
        parts.cache().checkpointed(version, spilledPages);
    }

    private int[] distinct(int[] sorted, boolean unreachable) {
        return IntStream.range(0, sorted.length)
                .filter(i -> i == 0 || sorted[i] != sorted[i - 1])
                .map(i -> sorted[i])
                .filter(block -> unreachable == (block >= firstUnreachableBlock || vacancies.contains(block)))
                .toArray();
    }

    /** The block's changed pages, with its other pages as the file has them. */
    private byte[] assemble(int block) {
        byte[] bytes = new byte[header.blockBytes()];
        if (pagesPerBlock > 1) {
            parts.file().file().read((long) block * bytes.length, bytes, 0, bytes.length);
        }
        for (int i = 0; i < pagesPerBlock; i++) {
            int page = block * pagesPerBlock + i;
            int slot = spilled.get(page);
            byte[] image =
                    slot == SlotMap.ABSENT ? cached.get(page) : parts.spill().read(slot, page);
            if (image != null) {
                Checksum.copySealed(page, image, bytes, i * header.pageBytes());
            }
        }
        return bytes;
    }
}
