package dev.rowan.table;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Transaction;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.Reshape;
import dev.rowan.tree.Tree;
import dev.rowan.tree.TreeWriter;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps one index in step with its table. An entry is a key alone: the indexed columns, then the row's key. */
final class IndexWriter {
    private static final byte[] NO_VALUE = {};

    private final Transaction transaction;
    private final Schema schema;
    private final Index index;
    private final int[] columns;
    private final int[] entryColumns;
    private final TreeWriter entries;
    private final ByteWriter buffer = new ByteWriter();

    IndexWriter(Transaction transaction, Table table, int number, Consumer<Reshape> listener) {
        this.transaction = transaction;
        this.schema = table.schema();
        this.index = schema.indexes().get(number);
        this.columns = schema.indexColumns[number];
        this.entryColumns = schema.entryColumns(number);
        Tree tree = table.indexTrees().get(number);
        this.entries = new TreeWriter(
                transaction, tree, Catalog.totals(transaction, tree).stats(), listener);
    }

    TreeWriter entries() {
        return entries;
    }

    /** Either row is null where there is none. */
    void change(@Nullable Row before, @Nullable Row after) {
        byte[] old = before == null ? null : entry(before);
        byte[] entry = after == null ? null : entry(after);
        if (Arrays.equals(old, entry)) {
            return;
        }
        if (old != null && !entries.delete(old)) {
            throw new CorruptException(entries.tree().root(), "index '" + index.name() + "' lacks a row's entry");
        }
        if (after != null && entry != null) {
            byte[] unique = uniquePart(index, columns, after);
            Cursor cursor = new Cursor(transaction, entries.tree());
            if (unique != null && cursor.seek(unique) && startsWith(cursor.copyKey(), unique)) {
                throw duplicate("already has a row", after);
            }
            entries.insert(entry, NO_VALUE);
        }
    }

    /** Fills the empty index in key order, which leaves its pages full and writes each of them once. */
    void build(RowScan rows, RowSorter sorter) {
        while (rows.next()) {
            byte[] unique = uniquePart(index, columns, rows.row());
            sorter.add(new EncodedRow(entry(rows.row()), NO_VALUE, unique == null ? 0 : unique.length));
        }
        sorter.finish();
        byte[] previous = NO_VALUE;
        RowSource sorted = sorter.open();
        for (EncodedRow next; (next = sorted.next()) != null; ) {
            byte[] entry = requireNonNull(next.key());
            if (next.origin() > 0 && KeyCodec.startsWith(previous, previous.length, entry, (int) next.origin())) {
                throw duplicate("would have two rows", new Row(schema).decodeKey(entry, entryColumns));
            }
            entries.insert(entry, NO_VALUE);
            previous = entry;
        }
    }

    /** The start of the row's entry that no other may share, or null if any may: nulls never collide. */
    static byte @Nullable [] uniquePart(Index index, int[] columns, Row row) {
        return !index.unique() || Arrays.stream(columns).anyMatch(row::isNull)
                ? null
                : KeyCodec.encode(row, columns, new ByteWriter()).toArray();
    }

    private static boolean startsWith(byte[] entry, byte[] prefix) {
        return KeyCodec.startsWith(entry, entry.length, prefix, prefix.length);
    }

    private byte[] entry(Row row) {
        KeyCodec.encode(row, entryColumns, buffer.clear());
        if (buffer.size() > Tree.maxKeyBytes(transaction.pageBytes())) {
            String what =
                    "the entry in index '" + index.name() + "' of the row with " + row.describe(schema.keyColumns);
            TableWriter.requireKeyFits(buffer.size(), what, entryColumns, schema, transaction);
        }
        return buffer.toArray();
    }

    private Refusal duplicate(String fault, Row row) {
        String detail = "unique index '" + index.name() + "' " + fault + " with " + row.describe(columns);
        return new Refusal(Code.DUPLICATE_KEY, detail).inColumn(index.columns().get(0));
    }
}
