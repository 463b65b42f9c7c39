package dev.rowan.table;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Footprint;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.tree.Caps;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.Tree;
import dev.rowan.tree.TreeWriter;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A tree of the pages that a job has touched, with copies of them as they were. Readers are sent to the copies, so
 * they see nothing of the job until the catalog stops sending them. Nothing that they can reach is freed before that.
 */
record Ledger(int root) {
    /** What the job did with a page. Stored by position. */
    private enum Fate {
        CHANGED,
        ADDED,
        FREED
    }

    /** The copy is {@link Pages#NONE} if the page is new, or is still as it was. */
    private record Entry(int page, Fate fate, int copy) {
        private static final Fate[] FATES = Fate.values();

        static Entry at(Cursor cursor) {
            ByteReader value = new ByteReader(cursor.copyValue());
            return new Entry(BigEndian.getInt(cursor.keyBuffer(), 0), value.getChoice(FATES), value.getInt());
        }

        void putIn(TreeWriter entries) {
            entries.put(
                    key(page),
                    new ByteWriter(8).put(fate.ordinal()).putInt(copy).toArray());
        }
    }

    static Ledger create(Transaction transaction) {
        return new Ledger(Tree.create(transaction, Integer.BYTES, Caps.NONE).root());
    }

    Tree tree() {
        return new Tree(root, Integer.BYTES, Caps.NONE);
    }

    /** Where the page's earlier image is. */
    int earlier(Pages stored, int page) {
        Entry entry = find(stored, page);
        return entry == null || entry.copy == Pages.NONE ? page : entry.copy;
    }

    void record(Transaction transaction, Footprint step) {
        TreeWriter entries = Tables.untracked(transaction, tree());
        step.allocated().forEach(page -> new Entry(page, Fate.ADDED, Pages.NONE).putIn(entries));
        step.changed().forEach((page, before) -> {
            if (find(transaction, page) == null) {
                int copy = transaction.allocate();
                System.arraycopy(before, 0, transaction.edit(copy), 0, before.length);
                new Entry(page, Fate.CHANGED, copy).putIn(entries);
            }
        });
        for (int page : step.freed()) {
            Entry entry = find(transaction, page);
            if (entry != null && entry.fate == Fate.ADDED) {
                entries.delete(key(page));
                transaction.free(page);
            } else {
                new Entry(page, Fate.FREED, entry == null ? Pages.NONE : entry.copy).putIn(entries);
            }
        }
    }

    /** Clears up to so many entries, keeping the job's work or undoing it. Returns whether none is left. */
    boolean settle(Transaction transaction, boolean keep, int most) {
        TreeWriter entries = Tables.untracked(transaction, tree());
        Cursor cursor = new Cursor(transaction, tree());
        for (int settled = 0; cursor.seekBefore(null); settled++) {
            if (settled == most) {
                return false;
            }
            Entry entry = Entry.at(cursor);
            if (entry.copy != Pages.NONE) {
                if (!keep) {
                    byte[] before = transaction.read(entry.copy);
                    System.arraycopy(before, 0, transaction.edit(entry.page), 0, before.length);
                }
                transaction.free(entry.copy);
            }
            if (entry.fate == (keep ? Fate.FREED : Fate.ADDED)) {
                transaction.free(entry.page);
            }
            entries.delete(key(entry.page));
        }
        return true;
    }

    boolean isEmpty(Pages stored) {
        return !new Cursor(stored, tree()).first();
    }

    /** Visits the pages that the tables, as their readers see them, do not account for. */
    void forEachSpare(Pages stored, boolean committed, IntConsumer visitor) {
        Cursor cursor = new Cursor(stored, tree());
        for (boolean more = cursor.first(); more; more = cursor.next()) {
            Entry entry = Entry.at(cursor);
            if (entry.copy != Pages.NONE) {
                visitor.accept(entry.copy);
            }
            if (entry.fate == (committed ? Fate.FREED : Fate.ADDED)) {
                visitor.accept(entry.page);
            }
        }
    }

    private @Nullable Entry find(Pages pages, int page) {
        Cursor cursor = new Cursor(pages, tree());
        return cursor.find(key(page)) ? Entry.at(cursor) : null;
    }

    private static byte[] key(int page) {
        return new ByteWriter(Integer.BYTES).putInt(page).array();
    }
}
