package dev.rowan.table;

import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Hears what one transaction does to the tables that record their changes. */
@API(status = API.Status.INTERNAL)
public interface ChangeSink {
    /** For a transaction that only copies a database. */
    ChangeSink NONE = new ChangeSink() {};

    /** The values are as they are stored, and null where there is no row. */
    default void changed(Table table, byte[] key, byte @Nullable [] before, byte @Nullable [] after) {}

    /** So many rows are about to change. Returns whether it must hear of each. */
    default boolean expect(Table table, long rows) {
        return false;
    }

    /** Is told of every table, as the setting may be what changes. Null stands for no table. */
    default void redefined(@Nullable Table before, @Nullable Table after) {}

    /** The transaction is a step of the job, so what it changes counts only once that commits. */
    default void step(long job) {}

    default void commit(long job) {}

    default void abort(long job) {}
}
