package dev.rowan.page;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.DiskFile;

/** Gathers writes to consecutive offsets of a file into fewer, larger ones. */
final class WriteRun {
    private static final int BUFFER_BYTES = 256 * 1024;

    private final DiskFile file;
    private final ByteWriter buffer = new ByteWriter(0);
    private long start;

    WriteRun(DiskFile file) {
        this.file = file;
    }

    void write(long offset, byte[] bytes) {
        moveTo(offset).put(bytes);
    }

    void writePage(int page, byte[] image) {
        moveTo((long) page * image.length);
        Checksum.copySealed(page, image, buffer.reserve(image.length), buffer.size());
        buffer.resize(buffer.size() + image.length);
    }

    void flush() {
        if (buffer.size() > 0) {
            file.write(start, buffer.array(), 0, buffer.size());
            buffer.clear();
        }
    }

    private ByteWriter moveTo(long offset) {
        if (offset != start + buffer.size() || buffer.size() >= BUFFER_BYTES) {
            flush();
            start = offset;
        }
        return buffer;
    }
}
