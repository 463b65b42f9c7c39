package dev.rowan.transfer.records;

import java.io.IOException;

/** A file whose layout has been worked out, to be read as often as needed. */
public interface Input extends AutoCloseable {
    /** Reads all the records, or as many as it needs. It may be broken off and run again. */
    interface Pass<T> {
        T run(Records records) throws IOException;
    }

    <T> T read(Pass<T> pass) throws IOException;

    @Override
    default void close() {}
}
