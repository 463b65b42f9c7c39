package dev.rowan.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;

/** A store in this process. A read pass is one transaction, and returns the sum of its rows' ids and text lengths. */
interface Embedded extends AutoCloseable {
    /** Inserts the rows in one transaction, and syncs it. */
    void commit(int[] ids) throws Exception;

    /** Leaves everything in the main file. */
    default void checkpoint() throws Exception {}

    long get(int[] ids) throws Exception;

    long scan() throws Exception;

    static Embedded open(String side, Path folder) throws Exception {
        return switch (side) {
            case "Rowan" -> new EmbeddedRowan(folder);
            case "SQLite" -> new EmbeddedSqlite(folder);
            case "MVStore" -> new EmbeddedMvStore(folder);
            case "LMDB" -> new EmbeddedLmdb(folder);
            default -> throw new IllegalArgumentException(side);
        };
    }

    /** For the stores without columns: the two texts, with a comma between them. */
    static byte[] value(int id) {
        return (Rows.username(id) + "," + Rows.email(id)).getBytes(UTF_8);
    }
}
