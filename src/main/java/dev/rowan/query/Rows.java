package dev.rowan.query;

import dev.rowan.table.Row;

/** The results of a query, one at a time. */
public interface Rows {
    boolean next();

    /** The current row. The same object serves the next. */
    Row row();

    /** Where the current row is in the query's order. */
    byte[] position();
}
