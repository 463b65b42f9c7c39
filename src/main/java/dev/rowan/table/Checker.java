package dev.rowan.table;

import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.page.Audit;
import dev.rowan.page.CorruptException;
import dev.rowan.page.FreeList;
import dev.rowan.page.Invariant;
import dev.rowan.page.Snapshot;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.Tree;
import dev.rowan.tree.TreeCheck;
import dev.rowan.tree.TreeStats;
import java.util.Arrays;
import java.util.List;

/** Verifies a whole snapshot against every {@link Invariant}. Its memory is one bit a page. */
public final class Checker {
    private final Snapshot snapshot;
    private final Audit audit;

    private Checker(Snapshot snapshot) {
        this.snapshot = snapshot;
        this.audit = new Audit(snapshot);
    }

    /** The problems found; none for a sound file. */
    public static List<String> run(Snapshot snapshot) {
        return new Checker(snapshot).run();
    }

    private List<String> run() {
        for (int page = 0; page < snapshot.space().pages(); page++) {
            int stored = page;
            guard(() -> snapshot.verifyStored(stored));
        }
        FreeList.check(snapshot, audit);
        TreeCheck.run(snapshot, Catalog.SYSTEM, null, "the system tree", audit);
        if (TreeCheck.run(snapshot, Catalog.TREE, null, "the catalog", audit)) {
            guard(() -> Catalog.tables(snapshot).forEach(table -> guard(() -> checkTable(table))));
        }
        return audit.finish();
    }

    private void checkTable(Table table) {
        Totals totals = Catalog.totals(snapshot, table.tree());
        boolean rowsReadable = TreeCheck.run(snapshot, table.tree(), totals.stats(), "table " + table.name(), audit);
        if (rowsReadable) {
            guard(() -> checkRows(table, totals));
        }
        for (int number = 0; number < table.indexTrees().size(); number++) {
            int index = number;
            Tree tree = table.indexTrees().get(number);
            TreeStats stats = Catalog.totals(snapshot, tree).stats();
            String name = "index " + table.schema().indexes().get(number).name() + " of " + table.name();
            boolean search = table.schema().indexes().get(number).search();
            if (!search && stats.rows() != totals.stats().rows()) {
                String fault = name + " has " + stats.rows() + " entries for "
                        + totals.stats().rows() + " rows";
                audit.report(Invariant.INDEXES, tree.root(), fault);
            }
            if (TreeCheck.run(snapshot, tree, stats, name, audit) && rowsReadable) {
                guard(search ? () -> checkWords(table, index, stats, name) : () -> checkEntries(table, index, name));
            }
        }
    }

    private void checkRows(Table table, Totals totals) {
        Schema schema = table.schema();
        Row row = new Row(schema);
        Cursor rows = new Cursor(snapshot, table.tree());
        for (boolean more = rows.first(); more; more = rows.next()) {
            try {
                byte[] key = rows.copyKey();
                row.decode(key, rows.copyValue()).checkValues();
                row.checkComplete();
                if (!Arrays.equals(key, row.key())) {
                    throw new MalformedBytesException("its key is not one that Rowan writes");
                }
                Long highest = totals.highestKey();
                if (schema.assignsKeys() && (highest == null || row.number(schema.keyColumns[0]) > highest)) {
                    audit.report(Invariant.COUNTS, rows.page(), "a key is above the highest recorded, " + highest);
                }
            } catch (MalformedBytesException | Refusal e) {
                audit.report(
                        Invariant.ROWS, rows.page(), "a row of " + table.name() + " is invalid: " + e.getMessage());
            }
        }
    }

    /** Entries are distinct and as many as the rows, so if each is its row's, every row has its entry. */
    private void checkEntries(Table table, int index, String name) {
        Schema schema = table.schema();
        int[] entryColumns = schema.entryColumns(index);
        IndexEntries layout = new IndexEntries(schema, index);
        Row row = new Row(schema);
        Cursor entries = new Cursor(snapshot, table.indexTrees().get(index));
        Cursor rows = new Cursor(snapshot, table.tree());
        byte[] lastUnique = null;
        for (boolean more = entries.first(); more; more = entries.next()) {
            try {
                byte[] entry = entries.copyKey();
                byte[] key = row.decodeKey(entry, entryColumns).key();
                byte[] unique = layout.uniquePart(row);
                if (unique != null && Arrays.equals(unique, lastUnique)) {
                    audit.report(Invariant.INDEXES, entries.page(), "unique " + name + " has two entries alike");
                }
                lastUnique = unique;
                if (!rows.find(key)
                        || !Arrays.equals(
                                entry,
                                layout.of(row.decode(key, rows.copyValue())).get(0))) {
                    audit.report(Invariant.INDEXES, entries.page(), name + " has an entry that no row gives");
                }
            } catch (MalformedBytesException e) {
                audit.report(Invariant.INDEXES, entries.page(), name + " has an unreadable entry: " + e.getMessage());
            }
        }
    }

    /** If every entry that a row gives is there, and the counts agree, there is no other. */
    private void checkWords(Table table, int index, TreeStats stats, String name) {
        IndexEntries layout = new IndexEntries(table.schema(), index);
        Tree tree = table.indexTrees().get(index);
        Row row = new Row(table.schema());
        Cursor entries = new Cursor(snapshot, tree);
        Cursor rows = new Cursor(snapshot, table.tree());
        long found = 0;
        for (boolean more = rows.first(); more; more = rows.next()) {
            try {
                for (byte[] entry : layout.of(row.decode(rows.copyKey(), rows.copyValue()))) {
                    if (entries.find(entry)) {
                        found++;
                    } else {
                        audit.report(Invariant.INDEXES, entries.page(), name + " lacks a word of a row");
                    }
                }
            } catch (MalformedBytesException e) {
                audit.report(Invariant.INDEXES, rows.page(), name + " lists an unreadable row: " + e.getMessage());
            }
        }
        if (found != stats.rows()) {
            audit.report(Invariant.INDEXES, tree.root(), name + " has an entry that no row gives");
        }
    }

    private void guard(Runnable check) {
        try {
            check.run();
        } catch (CorruptException e) {
            audit.unreadable(e);
        }
    }
}
