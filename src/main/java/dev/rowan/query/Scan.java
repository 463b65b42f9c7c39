package dev.rowan.query;

import static java.util.Objects.requireNonNull;

import dev.rowan.page.CorruptException;
import dev.rowan.page.Pages;
import dev.rowan.table.IndexEntries;
import dev.rowan.table.KeyCodec;
import dev.rowan.table.Projection;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.Words;
import dev.rowan.tree.Cursor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Goes from entries to the rows that match. It does the least that settles each: it tests what the entry itself says,
 * then decodes the columns that the other tests read, and only for a match the columns that are wanted. One thread at a
 * time.
 */
final class Scan {
    private final Table table;
    private final Access access;
    private final Row row;

    /** The columns of an index entry before the row's key. */
    private final int[] leadColumns;

    private final int[] keyColumns;
    private final boolean entryIsWanted;
    private final @Nullable Predicate<Row> entryTest;
    private final @Nullable Predicate<Row> rowTest;
    private final boolean rowTestReadsEntry;
    private final Projection tested;
    private final Projection rest;
    private final Words words = new Words();

    private @Nullable Entries entries;

    /** The walking cursor itself if it walks the table, else one that looks each row up. */
    private @Nullable Cursor rows;

    private boolean looksUp;
    private boolean hasWords;
    private boolean entryIsDecoded;
    private int keyAt;
    private byte @Nullable [] value;

    Scan(Table table, Access access, Condition condition, BitSet wanted) {
        Schema schema = table.schema();
        this.table = table;
        this.access = access;
        this.row = new Row(schema);
        this.keyColumns = schema.keyColumns();
        int[] entryColumns = access.columns(schema);
        this.leadColumns = Arrays.copyOf(entryColumns, entryColumns.length - keyColumns.length);
        BitSet inEntry = columns(entryColumns);
        List<Condition> onEntry = new ArrayList<>();
        List<Condition> onRow = new ArrayList<>();
        condition.conjuncts().forEach(part -> (covers(inEntry, part.reads()) ? onEntry : onRow).add(part));
        this.entryTest = onEntry.isEmpty() ? null : Matchers.of(schema, Condition.and(onEntry));
        this.rowTest = onRow.isEmpty() ? null : Matchers.of(schema, Condition.and(onRow));
        BitSet read = Condition.and(onRow).reads();
        this.rowTestReadsEntry = read.intersects(columns(keyColumns));
        this.tested = new Projection(schema, read);
        this.entryIsWanted = wanted.intersects(inEntry);
        BitSet missing = (BitSet) wanted.clone();
        missing.andNot(read);
        missing.andNot(inEntry);
        this.rest = new Projection(schema, missing);
    }

    static BitSet columns(int[] positions) {
        BitSet columns = new BitSet();
        Arrays.stream(positions).forEach(columns::set);
        return columns;
    }

    static boolean covers(BitSet given, BitSet needed) {
        return needed.stream().allMatch(given::get);
    }

    /** Starts over on other entries: those of the access's tree, or else keys of rows. */
    Scan open(Pages pages, Entries source) {
        entries = source;
        looksUp = access.index() != Access.TABLE;
        hasWords = access.search() != null && source instanceof TreeEntries;
        rows = looksUp ? new Cursor(pages, table.tree()) : ((TreeEntries) source).cursor();
        return this;
    }

    /** To the next row that matches. The pace may stop it between two rows, and it can then be called again. */
    boolean next(Effort.Pace pace) {
        do {
            pace.step();
            if (!advance()) {
                return false;
            }
        } while (!matches());
        return true;
    }

    /** To the next entry, whether its row matches or not. */
    boolean advance() {
        entryIsDecoded = false;
        value = null;
        return entries().next();
    }

    /** Tests the entry's row. If it matches, {@link #row} has the wanted columns. */
    boolean matches() {
        if (hasWords && !isFirstWord()) {
            return false;
        }
        if (entryTest != null && !entryTest.test(decodeEntry())) {
            return false;
        }
        if (rowTest != null && !rowTest.test(decode(rowTestReadsEntry, tested))) {
            return false;
        }
        decode(entryIsWanted, rest);
        return true;
    }

    /** The same object serves the next row. */
    Row row() {
        return row;
    }

    /** The row with more of its columns: those of the key, and those that a projection gives. */
    Row row(Projection more) {
        return decode(true, more);
    }

    byte[] entry() {
        return Arrays.copyOf(entries().buffer(), entries().length());
    }

    byte[] key() {
        if (looksUp) {
            decodeEntry();
        }
        return Arrays.copyOfRange(entries().buffer(), keyAt, entries().length());
    }

    int keyBytes() {
        decodeEntry();
        return entries().length() - keyAt;
    }

    /** The row's stored value. */
    byte[] value() {
        byte[] bytes = loadValue();
        return Arrays.copyOfRange(bytes, requireNonNull(rows).valueAt(), rows.valueEnd());
    }

    /** Moves a table's cursor to the row that an index says is there. */
    static Cursor fetch(Cursor rows, byte[] key) {
        if (!rows.find(key)) {
            throw new CorruptException(rows.page(), "it lacks a row that an index lists");
        }
        return rows;
    }

    private Row decode(boolean entryToo, Projection projection) {
        if (entryToo) {
            decodeEntry();
        }
        if (!projection.isEmpty()) {
            byte[] bytes = loadValue();
            projection.decode(row, bytes, requireNonNull(rows).valueAt(), rows.valueEnd());
        }
        return row;
    }

    private Row decodeEntry() {
        if (!entryIsDecoded) {
            byte[] entry = entries().buffer();
            int length = entries().length();
            keyAt = hasWords
                    ? IndexEntries.afterWord(entry, length)
                    : KeyCodec.decode(row, leadColumns, entry, 0, length);
            KeyCodec.decode(row, keyColumns, entry, keyAt, length);
            entryIsDecoded = true;
        }
        return row;
    }

    private byte[] loadValue() {
        if (value == null) {
            Cursor cursor = requireNonNull(rows);
            value = (looksUp ? fetch(cursor, key()) : cursor).loadValue();
        }
        return value;
    }

    /** A row is listed under each of its words that start alike. It counts under the least, so it is found once. */
    private boolean isFirstWord() {
        decode(true, tested);
        byte[] start = access.ranges().get(0).low();
        byte[] entry = entries().buffer();
        boolean listed = false;
        for (int column : requireNonNull(access.search()).columns()) {
            for (words.of(row, column); words.next(); ) {
                if (words.startsWith(start)) {
                    byte[] word = words.copy(IndexEntries.MAX_WORD_BYTES);
                    int order = Arrays.compareUnsigned(word, 0, word.length, entry, 0, keyAt - 1);
                    if (order < 0) {
                        return false;
                    }
                    listed |= order == 0;
                }
            }
        }
        return listed;
    }

    private Entries entries() {
        return requireNonNull(entries, "the scan is not open");
    }
}
