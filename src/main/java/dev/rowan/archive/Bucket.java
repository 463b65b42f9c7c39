package dev.rowan.archive;

import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * Objects by name. Each appears whole or not at all, and is durable once it has been put. A method that cannot tell
 * throws {@link ArchiveException}: what is out of reach is never taken for absent. Thread-safe.
 */
interface Bucket {
    void put(String name, byte[] bytes);

    /** Does nothing if the name is taken. Some stores overwrite all the same, so read it back. */
    void putIfAbsent(String name, byte[] bytes);

    byte @Nullable [] get(String name);

    /** The names that start with a folder's, which ends in a slash, and their sizes. */
    NavigableMap<String, Long> list(String folder);

    void delete(String name);
}
