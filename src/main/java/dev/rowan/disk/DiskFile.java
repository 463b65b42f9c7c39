package dev.rowan.disk;

/** A file with positioned transfers, safe to share between threads. A write is durable only after {@link #sync}. */
public interface DiskFile extends AutoCloseable {
    /** Returns the number of bytes read, which is less than asked only at the end of the file. */
    int read(long position, byte[] into, int offset, int length);

    void write(long position, byte[] from, int offset, int length);

    void sync();

    long size();

    void truncate(long size);

    @Override
    void close();
}
