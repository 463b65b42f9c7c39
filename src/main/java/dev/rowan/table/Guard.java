package dev.rowan.table;

import org.apiguardian.api.API;

/** What one write must satisfy beyond its table's rules. A method refuses by throwing; its row is valid only for the call. */
@API(status = API.Status.INTERNAL)
public interface Guard {
    Guard NONE = new Guard() {};

    /** Whether the write is to take the stored row for absent. */
    default boolean hides(Row stored) {
        return false;
    }

    /** The write is about to have this effect on the stored row. */
    default void meets(TableWriter.Effect effect, Row stored) {}

    /** The write is about to store this row in place of one that it met. */
    default void updates(Row row) {}

    /** The write is about to store this new row. */
    default void adds(Row row, boolean keyIsGiven) {}
}
