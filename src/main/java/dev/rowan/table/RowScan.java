package dev.rowan.table;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Pages;
import dev.rowan.tree.Cursor;
import java.util.Arrays;
import java.util.List;

/** The rows of a {@link Plan}, one at a time, in constant memory. */
public final class RowScan {
    private final Schema schema;
    private final Filter[] filters;
    private final Entries entries;
    private final int[] indexColumns;
    private final int positionAt;
    private final boolean wholeRows;
    private final Row row;
    private final ByteWriter scratch = new ByteWriter();

    /** On the entry's row: the walking cursor itself if it walks the table, else one that looks each row up. */
    private final Cursor rows;

    private final boolean looksUp;

    RowScan(
            Pages pages,
            Table table,
            List<Filter> filters,
            Entries entries,
            int index,
            int positionAt,
            boolean wholeRows) {
        this.schema = table.schema();
        this.filters = filters.toArray(Filter[]::new);
        this.entries = entries;
        this.indexColumns = index == Access.TABLE ? new int[0] : schema.indexColumns[index];
        this.positionAt = positionAt;
        this.wholeRows = wholeRows;
        this.row = new Row(schema);
        this.looksUp = index != Access.TABLE || !(entries instanceof Entries.InTree);
        this.rows = looksUp ? new Cursor(pages, table.tree()) : ((Entries.InTree) entries).cursor();
    }

    public boolean next() {
        while (entries.next()) {
            load(entries.buffer(), entries.length());
            if (matches()) {
                return true;
            }
        }
        return false;
    }

    /** The current row. The same object serves the next. */
    public Row row() {
        return row;
    }

    /** Where the current row is in the query's order. */
    public byte[] position() {
        return Arrays.copyOfRange(entries.buffer(), positionAt, entries.length());
    }

    /** Moves a table's cursor to the row that an index says is there. */
    static Cursor fetch(Cursor rows, byte[] key) {
        if (!rows.find(key)) {
            throw new CorruptException(rows.page(), "it lacks a row that an index lists");
        }
        return rows;
    }

    private void load(byte[] entry, int length) {
        int keyAt = KeyCodec.decode(row, indexColumns, entry, 0, length);
        KeyCodec.decode(row, schema.keyColumns, entry, keyAt, length);
        if (wholeRows) {
            if (looksUp) {
                fetch(rows, Arrays.copyOfRange(entry, keyAt, length));
            }
            ValueCodec.decode(row, rows.loadValue(), rows.valueAt(), rows.valueEnd(), false);
        }
    }

    private boolean matches() {
        for (Filter filter : filters) {
            if (!filter.matches(row, scratch)) {
                return false;
            }
        }
        return true;
    }
}
