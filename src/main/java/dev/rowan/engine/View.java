package dev.rowan.engine;

import dev.rowan.page.Snapshot;
import dev.rowan.table.Catalog;
import dev.rowan.table.Table;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One committed state, for reading on any thread. Close it, or the old pages that it needs are kept. */
public final class View implements AutoCloseable {
    private final Snapshot snapshot;
    private final Catalog catalog;

    View(Snapshot snapshot, Catalog catalog) {
        this.snapshot = snapshot;
        this.catalog = catalog;
    }

    public Snapshot pages() {
        return snapshot;
    }

    public int formatVersion() {
        return snapshot.header().formatVersion();
    }

    /** Changes when commits may have been undone, as by a restore. See {@link History}. */
    public UUID history() {
        return History.of(snapshot);
    }

    public Table table(String name) {
        return catalog.require(snapshot, name);
    }

    public @Nullable Table findTable(String name) {
        return catalog.find(snapshot, name);
    }

    /** The outcome that a request with this ticket has already had, if any. */
    public @Nullable Outcome receipt(Ticket ticket) {
        return Receipts.find(snapshot, ticket);
    }

    @Override
    public void close() {
        snapshot.close();
    }
}
