package dev.rowan.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Pages;
import dev.rowan.page.Snapshot;
import dev.rowan.page.Transaction;
import dev.rowan.table.index.IndexHook;
import dev.rowan.table.reference.Tie;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.Remains;
import dev.rowan.tree.Tree;
import dev.rowan.tree.TreeStats;
import dev.rowan.tree.TreeWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Copies the tables that can still be read from a damaged file into an empty one, and builds their indexes anew. */
@API(status = API.Status.INTERNAL)
public final class Rescue {
    /** Which rows are copied. */
    public enum Share {
        ALL,
        SURE,
        /** Only the tables that have such rows are copied, and without their references. */
        DOUBTFUL
    }

    private final Snapshot stored;
    private final Transaction target;
    private final Tables tables;
    private final Trees trees;
    private final Doubts doubts;
    private final Losses losses;
    private final Map<String, Table> found = new TreeMap<>();
    private final Map<Integer, Totals> totals = new HashMap<>();
    private final List<Table> copies = new ArrayList<>();
    private long lastId;
    private long rows;
    private boolean hasDoubtfulRows;

    /** The target has its fixed trees, and nothing in them. What is lost goes into the doubts too. */
    public Rescue(Snapshot source, Transaction target, Doubts doubts, Losses losses) {
        this.doubts = doubts;
        this.stored = source.stored();
        this.target = target;
        this.tables = new Tables(target, new Catalog(), reshape -> {});
        this.trees = new Trees(target, reshape -> {});
        this.losses = losses;
    }

    /**
     * Returns the tables as the target has them. What jobs have not committed is left out.
     *
     * @param allPagesOwned false if earlier damage has left freed pages off the free list
     */
    public List<Table> copy(Share share, boolean allPagesOwned, Supplier<RowSorter> sorters) {
        readCatalog();
        Function<Tree, IntStream> strays = allPagesOwned ? new Strays(stored)::of : tree -> IntStream.empty();
        if (share == Share.DOUBTFUL) {
            found.values().removeIf(table -> doubts.doubtful(table.id()).isEmpty());
        }
        tables.put(Catalog.LAST_TABLE_ID, new ByteWriter().putLong(lastId).toArray());
        for (Table table : found.values()) {
            SchemaDraft bare = new SchemaDraft(table.schema()).withoutIndexes();
            for (Reference reference : table.schema().references()) {
                if (share == Share.DOUBTFUL) {
                    bare.dropReference(reference.name());
                } else if (!found.containsKey(reference.table())) {
                    dropReference(bare, table, reference, "that table is lost");
                    if (reference.onDelete() != Reference.OnDelete.RESTRICT) {
                        doubts.setAdrift(table.id());
                    }
                }
            }
            tables.define(new Table(table.id(), bare.build(), copyRows(table, share, strays), List.of()));
        }
        for (Table table : found.values()) {
            FileCopy.buildIndexes(
                    tables,
                    doubts.mayHaveWrongRows(table.id()) ? withBuildableIndexes(table, sorters) : table,
                    sorters);
            copies.add(tables.require(table.name()));
        }
        return copies;
    }

    public long rows() {
        return rows;
    }

    /** Whether the source has any, copied or not. */
    public boolean hasDoubtfulRows() {
        return hasDoubtfulRows;
    }

    /** Keeps the rows that refer to lost ones, by giving up the references that they break. */
    public void dropBrokenReferences() {
        for (Table table : copies) {
            SchemaDraft draft = new SchemaDraft(table.schema());
            List<String> parents = new ArrayList<>();
            for (Reference reference : table.schema().references()) {
                long broken = countOrphans(table, new Tie(table, reference, tables.require(reference.table())));
                if (broken > 0) {
                    dropReference(
                            draft, table, reference, broken + " of its rows refer to ones that are lost or set aside");
                    parents.add(reference.table());
                }
            }
            if (!parents.isEmpty()) {
                tables.define(table.with(draft.build()));
                parents.forEach(parent -> Referrers.prune(target, tables, parent));
            }
        }
    }

    /** A job's steps do not look at unique indexes, so they may have given a stale row's values to another. */
    private Table withBuildableIndexes(Table table, Supplier<RowSorter> sorters) {
        SchemaDraft draft = new SchemaDraft(table.schema()).withoutIndexes();
        for (Index index : table.schema().indexes()) {
            boolean clashes = index.unique() && hasClash(table.schema(), index, sorters);
            draft.addIndex(clashes ? new Index(index.name(), index.columns(), false) : index);
            if (clashes) {
                losses.note("index '" + index.name() + "' of table " + table.name()
                        + " is no longer unique: without what is lost, two rows have the same values");
            }
        }
        return table.with(draft.build());
    }

    private boolean hasClash(Schema schema, Index index, Supplier<RowSorter> sorters) {
        int number = schema.indexNumber(index.name());
        int[] columns = schema.indexColumns[number];
        Row row = new Row(schema);
        try (RowSorter sorter = sorters.get()) {
            IndexHook.sortEntries(target, tables.require(schema.name()).tree(), schema, number, sorter, () -> {});
            sorter.finish();
            RowSource entries = sorter.open();
            byte[] previous = null;
            for (EncodedRow next; (next = entries.next()) != null; ) {
                byte[] entry = requireNonNull(next.key());
                byte[] values = Arrays.copyOf(entry, KeyCodec.decode(row, columns, entry, 0, entry.length));
                if (Arrays.equals(values, previous) && Arrays.stream(columns).noneMatch(row::isNull)) {
                    return true;
                }
                previous = values;
            }
            return false;
        }
    }

    private void dropReference(SchemaDraft draft, Table table, Reference reference, String why) {
        draft.dropReference(reference.name());
        losses.note("table " + table.name() + " no longer has its reference '" + reference.name() + "' to "
                + reference.table() + ": " + why);
    }

    private long countOrphans(Table table, Tie tie) {
        long count = 0;
        Row row = new Row(table.schema());
        Cursor cursor = new Cursor(target, table.tree());
        for (boolean more = cursor.first(); more; more = cursor.next()) {
            count += isOrphan(target, tie, row.decode(cursor.copyKey(), cursor.copyValue())) ? 1 : 0;
        }
        return count;
    }

    private static boolean isOrphan(Pages pages, Tie tie, Row row) {
        byte[] key = tie.parentKey(row);
        return key != null && !tie.hasParent(pages, key, null);
    }

    private void readCatalog() {
        byte[] firstTable = Catalog.tableKey("");
        Remains.read(stored, Catalog.TREE, IntStream::empty, new Remains.Finder() {
            @Override
            public void found(byte[] key, byte[] value) {
                if (key[0] == firstTable[0]) {
                    Table table = Table.decode(new ByteReader(value));
                    found.put(table.name(), table);
                    lastId = Math.max(lastId, table.id());
                } else if (key[0] == Catalog.TOTALS) {
                    totals.put(BigEndian.getInt(key, 1), Totals.decode(new ByteReader(value)));
                } else if (Arrays.equals(key, Catalog.LAST_TABLE_ID)) {
                    lastId = Math.max(lastId, new ByteReader(value).getLong());
                }
            }

            @Override
            public void lost(byte[] key) {
                if (key[0] == firstTable[0]) {
                    losses.lost("table " + name(key) + ": its definition, and so every row");
                }
            }

            @Override
            public void lostBetween(byte @Nullable [] after, byte @Nullable [] before) {
                if (before == null || before[0] == firstTable[0]) {
                    losses.lost("the definition, and so every row, of any table"
                            + (after == null || after[0] != firstTable[0] ? "" : " after " + name(after))
                            + (before == null ? "" : " before " + name(before)));
                }
            }

            private String name(byte[] key) {
                return new String(key, 1, key.length - 1, UTF_8);
            }
        });
    }

    /** A damaged ledger then costs only the tables of its job. */
    private Pages pagesOf(Table table) {
        Catalog catalog = new Catalog();
        try {
            return catalog.holdOn(stored, table.name()) == null ? stored : catalog.asReadersSee(stored);
        } catch (CorruptException e) {
            losses.note("if a job was changing table " + table.name() + ", what it had done so far is in the copy");
            return stored;
        }
    }

    private Tree copyRows(Table table, Share share, Function<Tree, IntStream> strays) {
        Tree tree = Tree.create(target, table.tree().keyWidth(), table.tree().caps());
        TreeWriter writer = new TreeWriter(target, tree, new TreeStats(), reshape -> {});
        Copier copier = new Copier(table, share, writer);
        Remains.read(pagesOf(table), table.tree(), () -> strays.apply(table.tree()), copier);
        copier.reportDoubtful();
        if (!totals.containsKey(table.tree().root())) {
            doubts.loseCount(table.id());
        }
        trees.store(writer, highestKey(table, tree));
        return tree;
    }

    /** So that the key of a lost row is not assigned again. The totals lack the keys of a job that is hidden. */
    private @Nullable Long highestKey(Table table, Tree copy) {
        Schema schema = table.schema();
        Totals kept = totals.get(table.tree().root());
        Long highest = kept == null ? null : kept.highestKey();
        Cursor last = new Cursor(target, copy);
        if (!schema.assignsKeys() || !last.seekBefore(null)) {
            return highest;
        }
        long stored = KeyCodec.decodeNumber(Type.INTEGER, last.copyKey(), 0);
        return highest == null ? stored : Math.max(highest, stored);
    }

    private final class Copier implements Remains.Finder {
        private final Table table;
        private final Share share;
        private final TreeWriter writer;
        private final RowSet doubtful;
        private long doubtfulRows;
        private byte[] firstDoubtful = {};
        private byte[] lastDoubtful = {};

        Copier(Table table, Share share, TreeWriter writer) {
            this.table = table;
            this.share = share;
            this.writer = writer;
            this.doubtful = doubts.doubtful(table.id());
        }

        @Override
        public void found(byte[] key, byte[] value) {
            boolean isDoubtful = doubtful.contains(key);
            if (isDoubtful) {
                firstDoubtful = doubtfulRows++ == 0 ? key : firstDoubtful;
                lastDoubtful = key;
            }
            if (share == Share.ALL || isDoubtful == (share == Share.DOUBTFUL)) {
                writer.insert(key, value);
                rows++;
            }
        }

        @Override
        public void lost(byte[] key) {
            losses.lostRow(table.schema(), key, "whose value is damaged");
            doubts.loseRows(table.id());
        }

        @Override
        public void lostBetween(byte @Nullable [] after, byte @Nullable [] before) {
            losses.lostBetween(table.schema(), after, before);
            doubts.loseRows(table.id());
        }

        void reportDoubtful() {
            if (doubtfulRows > 0) {
                String first = Losses.describe(table.schema(), firstDoubtful);
                String which = doubtfulRows == 1
                        ? "the row with " + first + " is"
                        : doubtfulRows + " rows from " + first + " to " + Losses.describe(table.schema(), lastDoubtful)
                                + " are";
                losses.lost("table " + table.name() + ": " + which
                        + (share == Share.ALL ? " in doubt: " : " set aside: ") + doubts.why(table.id()));
                hasDoubtfulRows = true;
            }
        }
    }
}
