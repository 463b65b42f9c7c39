package dev.rowan.feed;

import static java.util.Objects.requireNonNull;

import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.table.Catalog;
import dev.rowan.table.Schema;
import dev.rowan.table.Tables;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.TreeWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * Deletes the changes that have been kept long enough, a bounded number of records at a time. It counts records and not
 * pages, so every node trims the same ones.
 */
public final class Trimmer {
    /** Keeps the command that lists them small. */
    private static final int MOST_TABLES = 256;

    private final Transaction transaction;
    private final TreeWriter tree;
    private int left;

    private Trimmer(Transaction transaction, int most) {
        this.transaction = transaction;
        this.tree = Tables.untracked(transaction, Catalog.SYSTEM);
        this.left = most;
    }

    /** The ids of some tables that have something to trim. */
    public static List<Long> due(Pages pages, long nowMicros) {
        List<Long> due = new ArrayList<>();
        byte[] recordings = Keys.RECORDING.of();
        Cursor cursor = Keys.cursor(pages);
        Cursor oldest = Keys.cursor(pages);
        for (boolean more = Keys.first(cursor, recordings);
                more && due.size() < MOST_TABLES;
                more = Keys.next(cursor, recordings)) {
            long table = Keys.number(cursor, 0);
            Recording recording = Keys.decode(cursor, Recording::decode);
            if (Keys.first(oldest, Keys.ENTRY.of(table))
                    ? recording.hasOutlived(Keys.decode(oldest, Entry::decode), nowMicros)
                    : recording.state() != Recording.State.ON) {
                due.add(table);
            }
        }
        return due;
    }

    /** Whether a step has work to do even without any table. */
    public static boolean hasLitter(Pages pages) {
        return Keys.first(Keys.cursor(pages), Keys.LITTER.of());
    }

    public static void step(Transaction transaction, List<Long> tables, long nowMicros, int most) {
        Trimmer trimmer = new Trimmer(transaction, most);
        tables.forEach(table -> trimmer.trim(table, nowMicros));
        trimmer.clearLitter();
    }

    private void trim(long table, long nowMicros) {
        Recording found = left > 0 ? Recording.find(transaction, table) : null;
        if (found == null) {
            return;
        }
        Recording recording = found;
        byte[] entries = Keys.ENTRY.of(table);
        Cursor oldest = Keys.cursor(transaction);
        boolean more = Keys.first(oldest, entries);
        for (; more && left > 0; more = Keys.first(oldest, entries)) {
            Entry entry = Keys.decode(oldest, Entry::decode);
            if (!recording.hasOutlived(entry, nowMicros)) {
                break;
            }
            long number = Keys.number(oldest, 1);
            remove(table, number, entry);
            // A reader who has had this very change has missed nothing.
            recording = recording.trimmedTo(new Position(number, entry.lastOrdinal()));
        }
        if (!more && recording.state() != Recording.State.ON) {
            delete(Keys.RECORDING.of(table));
        } else if (!recording.equals(found)) {
            tree.put(Keys.RECORDING.of(table), recording.encode());
        }
    }

    private void remove(long table, long number, Entry entry) {
        delete(Keys.ENTRY.of(table, number));
        if (entry.draft() != Draft.NONE) {
            tree.put(Keys.LITTER.of(table, entry.draft()), new byte[0]);
        }
        if (entry.kind().redefines()) {
            byte[] key = Keys.SCHEMA.of(table, number);
            String name =
                    requireNonNull(Keys.find(transaction, key, Schema::decode)).name();
            FormerName former = FormerName.find(transaction, name);
            if (former != null && former.table() == table && former.until().transaction() == number) {
                delete(Keys.FORMER_NAME.named(name));
            }
            delete(key);
        }
    }

    private void clearLitter() {
        Cursor cursor = Keys.cursor(transaction);
        while (left > 0 && Keys.first(cursor, Keys.LITTER.of())) {
            byte[] litter = cursor.copyKey();
            byte[] pieces = Keys.PIECE.of(Keys.number(cursor, 0), Keys.number(cursor, 1));
            delete(Keys.first(cursor, pieces) ? cursor.copyKey() : litter);
        }
    }

    private void delete(byte[] key) {
        tree.delete(key);
        left--;
    }
}
