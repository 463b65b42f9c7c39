package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.Reshape;
import dev.rowan.tree.Tree;
import dev.rowan.tree.TreeCopy;
import dev.rowan.tree.TreeStats;
import dev.rowan.tree.TreeWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The tables as one transaction changes them: their definitions here, their rows through {@link #writer}. */
public final class Tables {
    private final Transaction transaction;
    private final Consumer<Reshape> listener;
    private final TreeWriter entries;
    private final Map<String, TableWriter> writers = new LinkedHashMap<>();
    private Catalog catalog;

    public Tables(Transaction transaction, Catalog catalog, Consumer<Reshape> listener) {
        this.transaction = transaction;
        this.catalog = catalog;
        this.listener = listener;
        this.entries = untracked(transaction, Catalog.TREE);
    }

    /** A writer of the catalog or the system tree. */
    public static TreeWriter untracked(Transaction transaction, Tree tree) {
        return new TreeWriter(transaction, tree, TreeStats.untracked(transaction.pageBytes()), reshape -> {});
    }

    public Table create(Schema schema) {
        if (catalog.find(transaction, schema.name()) != null) {
            throw new Refusal(Code.ALREADY_EXISTS, "there is already a table '" + schema.name() + "'");
        }
        byte[] lastId = entries.get(Catalog.LAST_TABLE_ID);
        long id = lastId == null ? 1 : new ByteReader(lastId).getLong() + 1;
        entries.put(Catalog.LAST_TABLE_ID, new ByteWriter().putLong(id).toArray());
        Tree tree = createTree(schema, schema.keyColumns);
        List<Tree> indexTrees = new ArrayList<>();
        for (int number = 0; number < schema.indexes().size(); number++) {
            indexTrees.add(createTree(schema, schema.entryColumns(number)));
        }
        return define(new Table(id, schema, tree, List.copyOf(indexTrees)));
    }

    public void drop(String name) {
        Table table = catalog.require(transaction, name);
        dropTree(table.tree());
        table.indexTrees().forEach(this::dropTree);
        entries.delete(Catalog.tableKey(name));
        catalog = new Catalog();
    }

    public Table addColumn(String name, Column column) {
        Table table = catalog.require(transaction, name);
        if (table.schema().position(column.name()) != Schema.NO_COLUMN) {
            throw Column.invalid(column.name(), "already exists").as(Code.ALREADY_EXISTS);
        }
        if (!column.nullable()) {
            throw Column.invalid(
                    column.name(), "must have \"nullable\": true, as the rows so far have no value for it");
        }
        Schema schema = table.schema().withColumns(with(table.schema().columns(), column));
        return define(new Table(table.id(), schema, table.tree(), table.indexTrees()));
    }

    /** Builds the index over the table's rows, which the sorter puts in its order. */
    public Table createIndex(String name, Index index, RowSorter sorter) {
        Table table = catalog.require(transaction, name);
        if (table.schema().indexes().stream().anyMatch(other -> other.name().equals(index.name()))) {
            throw new Refusal(Code.ALREADY_EXISTS, name + " already has an index '" + index.name() + "'");
        }
        int number = table.indexTrees().size();
        Schema schema = table.schema().withIndexes(with(table.schema().indexes(), index));
        Tree tree = createTree(schema, schema.entryColumns(number));
        Table indexed = define(new Table(table.id(), schema, table.tree(), with(table.indexTrees(), tree)));
        writer(indexed.ref()).buildIndex(number, sorter);
        return indexed;
    }

    public void dropIndex(String name, String index) {
        Table table = catalog.require(transaction, name);
        int number = table.schema().indexNumber(index);
        List<Index> indexes = new ArrayList<>(table.schema().indexes());
        List<Tree> trees = new ArrayList<>(table.indexTrees());
        indexes.remove(number);
        dropTree(trees.remove(number));
        define(new Table(table.id(), table.schema().withIndexes(indexes), table.tree(), List.copyOf(trees)));
    }

    public TableWriter writer(TableRef ref) {
        TableWriter writer = writers.computeIfAbsent(
                ref.name(), name -> new TableWriter(transaction, catalog.require(transaction, name), listener));
        if (writer.table().id() != ref.id()) {
            throw new Refusal(Code.NOT_APPLIED, "table '" + ref.name() + "' was replaced meanwhile; send this again");
        }
        return writer;
    }

    /** Stores the changed totals, and returns the catalog for the state that committing gives. */
    public Catalog finish() {
        for (TableWriter writer : writers.values()) {
            writer.forEachTotals((tree, totals) -> entries.put(Catalog.totalsKey(tree), totals.encode()));
        }
        return catalog;
    }

    /** Copies every table and the system tree of another file into this empty one. */
    public void copyAll(Pages source) {
        TreeCopy.copy(source, Catalog.SYSTEM, new TreeStats(), transaction, Catalog.SYSTEM);
        Cursor lastId = new Cursor(source, Catalog.TREE);
        if (lastId.find(Catalog.LAST_TABLE_ID)) {
            entries.put(Catalog.LAST_TABLE_ID, lastId.copyValue());
        }
        for (Table table : Catalog.tables(source)) {
            Tree tree = copyTree(source, table.tree());
            List<Tree> indexTrees = new ArrayList<>();
            table.indexTrees().forEach(index -> indexTrees.add(copyTree(source, index)));
            define(new Table(table.id(), table.schema(), tree, indexTrees));
        }
    }

    private Tree copyTree(Pages source, Tree from) {
        Totals totals = Catalog.totals(source, from);
        Tree to = Tree.create(transaction, from.keyWidth(), from.caps());
        TreeStats stats = TreeCopy.copy(source, from, totals.stats(), transaction, to);
        entries.put(Catalog.totalsKey(to), new Totals(stats, totals.highestKey()).encode());
        return to;
    }

    private Table define(Table table) {
        entries.put(Catalog.tableKey(table.name()), table.encode());
        // Snapshots still share the old cache, and this transaction may yet be undone.
        catalog = new Catalog();
        return table;
    }

    private Tree createTree(Schema schema, int[] columns) {
        int leastBytes = Arrays.stream(columns)
                .map(column -> schema.column(column).nullable() ? 1 : Math.max(1, schema.types[column].keyBytes))
                .sum();
        int limit = Tree.maxKeyBytes(transaction.pageBytes());
        if (leastBytes > limit) {
            throw new Refusal(
                    Code.INVALID_SCHEMA,
                    "a key of these columns takes at least " + leastBytes + " bytes, over the limit of " + limit);
        }
        Tree tree = Tree.create(transaction, KeyCodec.width(schema, columns), schema.caps());
        entries.put(Catalog.totalsKey(tree), new Totals(new TreeStats(), null).encode());
        return tree;
    }

    private void dropTree(Tree tree) {
        untracked(transaction, tree).drop();
        entries.delete(Catalog.totalsKey(tree));
    }

    private static <T> List<T> with(List<T> list, T last) {
        return Stream.concat(list.stream(), Stream.of(last)).toList();
    }
}
