package dev.rowan.disk;

import java.io.InputStream;
import java.util.concurrent.atomic.AtomicBoolean;

/** A temporary file, deleted on close. One thread at a time writes; any may read what has been written. */
public final class ScratchFile implements AutoCloseable {
    private final Disk disk;
    private final String name;
    private final DiskFile file;
    private final AtomicBoolean closed = new AtomicBoolean();
    private long size;

    ScratchFile(Disk disk, String name) {
        this.disk = disk;
        this.name = name;
        this.file = disk.create(name);
    }

    public String name() {
        return name;
    }

    public long size() {
        return size;
    }

    public void append(byte[] bytes, int offset, int length) {
        write(size, bytes, offset, length);
    }

    public void write(long position, byte[] bytes, int offset, int length) {
        file.write(position, bytes, offset, length);
        size = Math.max(size, position + length);
    }

    public void read(long position, byte[] into, int offset, int length) {
        if (file.read(position, into, offset, length) < length) {
            throw new DiskException(DiskException.Kind.READ, name + " is shorter than what was written to it", null);
        }
    }

    /** An unbuffered stream over the bytes written so far. */
    public InputStream input() {
        long end = size;
        return new InputStream() {
            private long position;

            /** Java 17 reads on past a gzip member only if this says that there is more. */
            @Override
            public int available() {
                return (int) Math.min(Integer.MAX_VALUE, end - position);
            }

            @Override
            public int read() {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
            }

            @Override
            public int read(byte[] into, int offset, int length) {
                if (position == end && length > 0) {
                    return -1;
                }
                int count = (int) Math.min(length, end - position);
                ScratchFile.this.read(position, into, offset, count);
                position += count;
                return count;
            }
        };
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            file.close();
            disk.delete(name);
        }
    }
}
