package dev.rowan.openapi;

import dev.rowan.table.Schema;
import dev.rowan.table.Table;

/** What the reader of a document is granted. A route is a method in capitals, and a path as openapi.yaml has it. */
public interface Audience {
    /** Whether the route is open to them, on some table if it is about one. */
    boolean mayCall(String method, String template);

    boolean mayCall(String method, String template, Table table);

    /** The definition by which their new rows are read, which knows the columns that a match fills in. */
    Schema asWritten(Table table);
}
