package dev.rowan.feed;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteReader;
import dev.rowan.page.Pages;
import dev.rowan.tree.Cursor;
import org.jspecify.annotations.Nullable;

/** A cursor over one table's stored changes, within one snapshot. It loads a large change only when asked for it. */
final class Track {
    private final long table;
    private final byte[] entries;
    private final Cursor entryCursor;
    private final Cursor pieceCursor;
    private long transaction;
    private int ordinal;
    private @Nullable Entry entry;

    /** What is left of the piece or the tail that is being read. Null while the piece is not loaded. */
    private @Nullable ByteReader rest;

    private @Nullable RawChange change;

    Track(Pages pages, long table) {
        this.table = table;
        this.entries = Keys.ENTRY.of(table);
        this.entryCursor = Keys.cursor(pages);
        this.pieceCursor = Keys.cursor(pages);
    }

    /** To the first change after the position. As every move, it returns whether there is one. */
    boolean seekAfter(Position after) {
        long first = after.isEnd() ? after.transaction() + 1 : after.transaction();
        if (!entryCursor.seek(Keys.ENTRY.of(table, first)) || !Keys.isUnder(entryCursor, entries)) {
            return false;
        }
        load();
        int wanted = transaction == after.transaction() ? after.ordinal() + 1 : 0;
        return wanted <= entry().lastOrdinal() ? enter(wanted) : nextEntry();
    }

    boolean next() {
        if (ordinal == entry().lastOrdinal()) {
            return nextEntry();
        }
        change();
        return requireNonNull(rest).hasMore() ? read(ordinal + 1) : enter(ordinal + 1);
    }

    Position position() {
        return new Position(transaction, ordinal);
    }

    Entry entry() {
        return requireNonNull(entry);
    }

    /** Only for an entry of rows. */
    RawChange change() {
        if (rest == null) {
            rest = new ByteReader(pieceCursor.copyValue());
            read(ordinal);
        }
        return requireNonNull(change);
    }

    private boolean nextEntry() {
        if (!Keys.next(entryCursor, entries)) {
            return false;
        }
        load();
        return enter(0);
    }

    private void load() {
        transaction = Keys.number(entryCursor, 1);
        entry = Keys.decode(entryCursor, Entry::decode);
    }

    /** To the entry's first change from an ordinal on, which it must have. */
    private boolean enter(int wanted) {
        Entry current = entry();
        rest = null;
        change = null;
        if (current.kind() != Entry.Kind.ROWS) {
            ordinal = current.lastOrdinal();
            return true;
        }
        boolean inPiece = current.draft() != Draft.NONE
                && pieceCursor.seek(Keys.PIECE.of(table, current.draft(), wanted))
                && Keys.isUnder(pieceCursor, Keys.PIECE.of(table, current.draft()));
        if (inPiece && Keys.number(pieceCursor, 3) >= wanted) {
            ordinal = (int) Keys.number(pieceCursor, 3);
            return true;
        }
        rest = new ByteReader(inPiece ? pieceCursor.copyValue() : current.tail());
        return read(wanted);
    }

    private boolean read(int wanted) {
        RawChange found;
        do {
            found = RawChange.decode(requireNonNull(rest));
        } while (found.ordinal() < wanted);
        change = found;
        ordinal = found.ordinal();
        return true;
    }
}
