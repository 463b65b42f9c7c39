package dev.rowan.engine;

import dev.rowan.page.Snapshot;
import dev.rowan.table.Catalog;
import dev.rowan.table.Hold;
import dev.rowan.table.Table;
import java.util.List;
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

    /** The pages without the work of jobs that have not committed. */
    public Snapshot pages() {
        return catalog.asReadersSee(snapshot);
    }

    /** The pages as the file has them. */
    public Snapshot stored() {
        return snapshot;
    }

    public List<Hold> holds() {
        return catalog.holds(snapshot);
    }

    public @Nullable Hold holdOn(String table) {
        return catalog.holdOn(snapshot, table);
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
        return Receipts.find(snapshot, formatVersion(), ticket);
    }

    @Override
    public void close() {
        snapshot.close();
    }
}
