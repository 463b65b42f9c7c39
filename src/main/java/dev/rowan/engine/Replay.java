package dev.rowan.engine;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.DiskException;
import dev.rowan.disk.Scratch;
import dev.rowan.page.Pager;
import dev.rowan.page.Transaction;
import dev.rowan.table.Catalog;
import dev.rowan.table.Refusal;
import dev.rowan.table.Tables;

/** Applies a record of the log again, as a recovery does. */
final class Replay {
    private final Pager pager;
    private final Scratch scratch;
    private final Settings settings;

    Replay(Pager pager, Scratch scratch, Settings settings) {
        this.pager = pager;
        this.scratch = scratch;
        this.settings = settings;
    }

    /**
     * Returns the catalog after it. On a full disk it works in memory, where the pages of a logged command have fitted
     * once before.
     */
    Catalog apply(Catalog catalog, long sequence, byte[] record) {
        try {
            return apply(pager.begin(), settings.sortBytes(), catalog, sequence, record);
        } catch (DiskException e) {
            if (!e.isFull()) {
                throw e;
            }
            return apply(pager.beginInMemory(), Integer.MAX_VALUE, catalog, sequence, record);
        }
    }

    /** A cache smaller than the one that wrote the log may force a checkpoint, which leaves the log where it is. */
    private Catalog apply(Transaction transaction, int sortBytes, Catalog catalog, long sequence, byte[] record) {
        try (transaction) {
            Tables tables = new Tables(transaction, catalog, reshape -> {});
            Workspace workspace = new Workspace(transaction, tables, scratch, sortBytes);
            Command command = Command.decode(record);
            command.apply(workspace);
            Catalog changed = workspace.finish();
            if (transaction.lossOfPages() != null) {
                Upkeep.Reclaim.noteDue(transaction);
            }
            if (transaction.isLarge()) {
                pager.reserve();
                pager.reserve(transaction);
            }
            pager.setCommitMicros(Commit.microsAfter(pager.commitMicros(), Timed.micros(command)));
            if (transaction.isLarge()) {
                pager.commitByCheckpoint(transaction, pager.header().logSegment(), sequence);
            } else {
                pager.commit(transaction);
            }
            return changed;
        } catch (DiskException e) {
            throw e;
        } catch (RuntimeException e) {
            // A refusal's own words may quote a row.
            String why = e instanceof Refusal refusal ? refusal.code().label() : e.getMessage();
            throw new CannotOpenException(
                    "command " + sequence + " of the log cannot be replayed: " + why
                            + ". Restore a backup, or run 'salvage'",
                    e);
        }
    }
}
