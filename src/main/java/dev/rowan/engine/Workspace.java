package dev.rowan.engine;

import dev.rowan.disk.Scratch;
import dev.rowan.page.Transaction;
import dev.rowan.table.RowSorter;
import dev.rowan.table.Tables;

/** What a command may use while it is applied. */
public final class Workspace {
    private final Transaction transaction;
    private final Tables tables;
    private final Scratch scratch;
    private final int sortBytes;

    Workspace(Transaction transaction, Tables tables, Scratch scratch, int sortBytes) {
        this.transaction = transaction;
        this.tables = tables;
        this.scratch = scratch;
        this.sortBytes = sortBytes;
    }

    Transaction transaction() {
        return transaction;
    }

    Tables tables() {
        return tables;
    }

    /** See {@link Tables#micros}. */
    long micros() {
        return tables.micros();
    }

    RowSorter newSorter() {
        return new RowSorter(scratch, sortBytes);
    }
}
