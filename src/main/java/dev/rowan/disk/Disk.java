package dev.rowan.disk;

import java.util.List;

/** One flat directory. A creation, rename or deletion is durable only after {@link #syncDirectory}. */
public interface Disk extends AutoCloseable {
    /** The unit that a power cut may garble, even outside the bytes being written. */
    int SECTOR_BYTES = 4096;

    List<String> list();

    DiskFile open(String name);

    /** Creates the file, or empties it if it exists. */
    DiskFile create(String name);

    /** Atomically replaces the target, if there is one. */
    void rename(String from, String to);

    void delete(String name);

    void syncDirectory();

    @Override
    void close();
}
