package dev.rowan.table;

import static java.util.Objects.requireNonNull;

import dev.rowan.page.CorruptException;
import dev.rowan.page.Transaction;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.Reshape;
import dev.rowan.tree.Tree;
import dev.rowan.tree.TreeWriter;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps one index in step with its table. */
final class IndexWriter {
    private static final byte[] NO_VALUE = {};

    private final Transaction transaction;
    private final Schema schema;
    private final Index index;
    private final int[] columns;
    private final int[] entryColumns;
    private final TreeWriter entries;
    private final IndexEntries layout;

    IndexWriter(Transaction transaction, Table table, int number, Consumer<Reshape> listener) {
        this.transaction = transaction;
        this.schema = table.schema();
        this.index = schema.indexes().get(number);
        this.columns = schema.indexColumns[number];
        this.entryColumns = schema.entryColumns(number);
        this.layout = new IndexEntries(schema, number);
        Tree tree = table.indexTrees().get(number);
        this.entries = new TreeWriter(
                transaction, tree, Catalog.totals(transaction, tree).stats(), listener);
    }

    TreeWriter entries() {
        return entries;
    }

    /** Either row is null where there is none. Entries that both rows have stay as they are. */
    void change(@Nullable Row before, @Nullable Row after) {
        if (before != null && after != null && layout.isSameFor(before, after)) {
            return;
        }
        List<byte[]> old = before == null ? List.of() : layout.of(before);
        List<byte[]> wanted = after == null ? List.of() : entriesOf(after);
        for (byte[] entry : old) {
            if (!contains(wanted, entry) && !entries.delete(entry)) {
                throw new CorruptException(entries.tree().root(), "index '" + index.name() + "' lacks a row's entry");
            }
        }
        for (byte[] entry : wanted) {
            if (!contains(old, entry)) {
                requireUnique(requireNonNull(after));
                entries.insert(entry, NO_VALUE);
            }
        }
    }

    /** Fills the empty index in key order, which leaves its pages full and writes each of them once. */
    void build(Cursor rows, RowSorter sorter) {
        Row row = new Row(schema);
        for (boolean more = rows.first(); more; more = rows.next()) {
            byte[] unique = layout.uniquePart(row.decode(rows.copyKey(), rows.copyValue()));
            for (byte[] entry : entriesOf(row)) {
                sorter.add(new EncodedRow(entry, NO_VALUE, unique == null ? 0 : unique.length));
            }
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

    private void requireUnique(Row row) {
        byte[] unique = layout.uniquePart(row);
        if (unique == null) {
            return;
        }
        Cursor cursor = new Cursor(transaction, entries.tree());
        if (cursor.seek(unique) && KeyCodec.startsWith(cursor.keyBuffer(), cursor.keyLength(), unique, unique.length)) {
            throw duplicate("already has a row", row);
        }
    }

    private List<byte[]> entriesOf(Row row) {
        List<byte[]> all = layout.of(row);
        for (byte[] entry : all) {
            if (entry.length > Tree.maxKeyBytes(transaction.pageBytes())) {
                String what =
                        "the entry in index '" + index.name() + "' of the row with " + row.describe(schema.keyColumns);
                TableWriter.requireKeyFits(entry.length, what, entryColumns, schema, transaction);
            }
        }
        return all;
    }

    private static boolean contains(List<byte[]> ascending, byte[] entry) {
        return Collections.binarySearch(ascending, entry, Arrays::compareUnsigned) >= 0;
    }

    private Refusal duplicate(String fault, Row row) {
        String detail = "unique index '" + index.name() + "' " + fault + " with " + row.describe(columns);
        return new Refusal(Code.DUPLICATE_KEY, detail).inColumn(index.columns().get(0));
    }
}
