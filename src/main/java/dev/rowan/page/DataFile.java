package dev.rowan.page;

import dev.rowan.disk.DiskFile;
import dev.rowan.disk.ReservedFile;
import java.util.concurrent.atomic.LongAdder;

/** The pages at their home positions. Any thread may read. */
public final class DataFile implements AutoCloseable {
    public static final String NAME = "rowan.db";

    private final ReservedFile space;
    private final DiskFile file;
    private final int pageBytes;
    private final LongAdder reads = new LongAdder();

    DataFile(DiskFile file, int pageBytes) {
        this.space = new ReservedFile(file);
        this.file = file;
        this.pageBytes = pageBytes;
    }

    byte[] read(int page) {
        reads.increment();
        byte[] image = new byte[pageBytes];
        if (file.read(offset(page), image, 0, pageBytes) < pageBytes) {
            throw new CorruptException(page, "the file ends before it");
        }
        if (!Checksum.matches(page, image)) {
            throw new CorruptException(page, "its checksum does not match");
        }
        return image;
    }

    /** Reads up to so many pages, unchecked, and returns how many the file had. */
    int readRun(int first, int pages, byte[] into) {
        int read = file.read(offset(first), into, 0, pages * pageBytes) / pageBytes;
        reads.add(read);
        return read;
    }

    int pageBytes() {
        return pageBytes;
    }

    long reads() {
        return reads.sum();
    }

    long offset(int page) {
        return (long) page * pageBytes;
    }

    DiskFile file() {
        return file;
    }

    ReservedFile space() {
        return space;
    }

    @Override
    public void close() {
        file.close();
    }
}
