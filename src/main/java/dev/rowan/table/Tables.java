package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.log.Impact;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.table.alter.Alterations;
import dev.rowan.table.reference.Integrity;
import dev.rowan.table.reference.Relation;
import dev.rowan.tree.Reshape;
import dev.rowan.tree.Tree;
import dev.rowan.tree.TreeStats;
import dev.rowan.tree.TreeWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The tables as one transaction changes them: their definitions here, their rows through {@link #writer}. */
public final class Tables {
    private final Transaction transaction;
    private final TreeWriter entries;
    private final Trees trees;
    private final Map<String, TableWriter> writers = new LinkedHashMap<>();
    private Catalog catalog;
    private List<DefinitionHook> hooks = List.of();
    private ChangeSink changes = ChangeSink.NONE;

    /** The hold of the job whose step this transaction is. */
    private Hold.@Nullable Rewrite own;

    private long micros;
    private Impact impact = Impact.NONE;

    /** Null until a table with relations is written to. */
    private @Nullable Integrity integrity;

    private Integrity.@Nullable Sight sight;
    private long firstIndex;
    private long blamedIndex = Refusal.NOWHERE;
    private long blamedLine = Refusal.NOWHERE;

    public Tables(Transaction transaction, Catalog catalog, Consumer<Reshape> listener) {
        this.transaction = transaction;
        this.catalog = catalog;
        this.entries = untracked(transaction, Catalog.TREE);
        this.trees = new Trees(transaction, listener);
    }

    /** A writer of a tree whose totals nobody keeps, such as the catalog or the system tree. */
    public static TreeWriter untracked(Transaction transaction, Tree tree) {
        return new TreeWriter(transaction, tree, TreeStats.untracked(transaction.pageBytes()), reshape -> {});
    }

    /** When the command was submitted, in microseconds since 1970. It is 0 for one of the first format. */
    public long micros() {
        return micros;
    }

    public void setMicros(long micros) {
        this.micros = micros;
    }

    public Table require(String name) {
        return catalog.require(transaction, name);
    }

    /** From here on, the hooks hear of every change of a definition. */
    public void listen(List<DefinitionHook> definitionHooks) {
        hooks = definitionHooks;
    }

    /** From here on, the sink hears of the changes that tables record. */
    public void recordTo(ChangeSink sink) {
        changes = sink;
    }

    public @Nullable Table find(String name) {
        return catalog.find(transaction, name);
    }

    public Table create(Schema schema) {
        Table table = createUnnamed(schema);
        redefine(null, table);
        return table;
    }

    public void drop(String name) {
        requireUnheld(name);
        Table table = require(name);
        redefine(table, null, () -> table.trees().forEach(trees::drop));
    }

    /** For a column that format 1 knows; {@link #alterations} add any. */
    public Table addColumn(String name, Column column) {
        requireWritable(name);
        Table table = require(name);
        Table wider = table.with(table.schema().withColumn(column));
        redefine(table, wider);
        return wider;
    }

    /** Builds the index over the table's rows, which the sorter puts in its order. */
    public Table createIndex(String name, Index index, RowSorter sorter) {
        Table indexed = withEmptyIndex(name, index);
        redefine(require(name), indexed);
        writer(indexed.ref()).buildIndex(indexed.indexTrees().size() - 1, sorter);
        return indexed;
    }

    public void dropIndex(String name, String index) {
        requireUnheld(name);
        Table table = require(name);
        int number = table.schema().indexNumber(index);
        Schema schema = new SchemaDraft(table.schema()).dropIndex(index).build();
        List<Tree> kept = new ArrayList<>(table.indexTrees());
        Tree dropped = kept.remove(number);
        redefine(table, new Table(table.id(), schema, table.tree(), List.copyOf(kept)), () -> trees.drop(dropped));
    }

    public TableWriter writer(TableRef ref) {
        TableWriter writer = writers.computeIfAbsent(ref.name(), this::newWriter);
        ref.require(writer.table());
        return writer;
    }

    /** From here on, the writes are those of a caller who does not see everything. */
    public void restrictTo(Integrity.Sight callers) {
        sight = callers;
    }

    /** The array that the transaction has a part of has so many elements before that part. */
    public void skip(long elements) {
        firstIndex = elements;
    }

    /** Says what to blame if the next change turns out to break a reference. Either may be {@link Refusal#NOWHERE}. */
    public void blame(long index, long line) {
        blamedIndex = index == Refusal.NOWHERE ? index : firstIndex + index;
        blamedLine = line;
    }

    /** Finishes the cascades of the changes so far. */
    public void cascade() {
        if (integrity != null) {
            integrity.settle(Long.MAX_VALUE, false);
        }
    }

    /** What jobs do to the tables. */
    public Holds holds() {
        return new Holds(transaction, this, trees);
    }

    /** What changes their columns, names and settings. */
    public Alterations alterations() {
        return new Alterations(transaction, this, trees);
    }

    /** What a compaction does to them. */
    public Tidying tidying() {
        return new Tidying(transaction, this, trees);
    }

    /**
     * Sees to the references, unless the request is a job and goes on; stores the changed totals; and returns the catalog
     * for the state that committing gives.
     */
    public Catalog finish() {
        if (integrity != null && own == null) {
            integrity.settle(Long.MAX_VALUE, true);
        }
        for (TableWriter writer : writers.values()) {
            writer.storeTotals();
            impact = impact.or(writer.impact());
        }
        writers.clear();
        return catalog;
    }

    /** What the transaction has done, once it is finished. */
    @API(status = API.Status.INTERNAL)
    public Impact impact() {
        return impact;
    }

    /** Copies every table and the system tree of another file into this empty one. */
    public void copyAll(Pages source) {
        copyFrom(source).everyTree();
    }

    @API(status = API.Status.INTERNAL)
    public FileCopy copyFrom(Pages source) {
        return new FileCopy(source, transaction, this, trees);
    }

    /** Voids what has been remembered for the catalog as it was, as a change of a definition does. */
    public void startEpoch() {
        catalog = new Catalog();
    }

    @API(status = API.Status.INTERNAL)
    public Catalog catalog() {
        return catalog;
    }

    Integrity integrity() {
        if (integrity == null) {
            integrity = new Integrity(transaction, this, own == null ? Integrity.NO_JOB : own.job());
        }
        return integrity;
    }

    @API(status = API.Status.INTERNAL)
    public Integrity.@Nullable Sight sight() {
        return sight;
    }

    @API(status = API.Status.INTERNAL)
    public Integrity.Origin origin() {
        return new Integrity.Origin(blamedIndex, blamedLine);
    }

    Table createUnnamed(Schema schema) {
        requireUnheld(schema.name());
        requireNameFree(schema.name());
        byte[] lastId = entries.get(Catalog.LAST_TABLE_ID);
        long id = lastId == null ? 1 : new ByteReader(lastId).getLong() + 1;
        entries.put(Catalog.LAST_TABLE_ID, new ByteWriter().putLong(id).toArray());
        Tree tree = trees.create(schema, schema.keyColumns);
        List<Tree> indexTrees = new ArrayList<>();
        for (int number = 0; number < schema.indexes().size(); number++) {
            indexTrees.add(trees.create(schema, schema.entryColumns(number)));
        }
        return new Table(id, schema, tree, List.copyOf(indexTrees));
    }

    /** The table as it will be defined once the new index has been filled. */
    Table withEmptyIndex(String name, Index index) {
        requireUnheld(name);
        Table table = require(name);
        Schema schema = table.schema().withIndex(index);
        return table.withIndex(
                index,
                trees.create(schema, schema.entryColumns(table.indexTrees().size()))
                        .root());
    }

    ChangeSink changes() {
        return changes;
    }

    @API(status = API.Status.INTERNAL)
    public List<DefinitionHook> hooks() {
        return hooks;
    }

    void redefine(@Nullable Table before, Table after) {
        redefine(before, after, () -> {});
    }

    /** The one way in which a definition comes, changes or goes. What goes with that is done before the hooks react. */
    @API(status = API.Status.INTERNAL)
    public void redefine(@Nullable Table before, @Nullable Table after, Runnable alongside) {
        hooks.forEach(hook -> hook.vet(transaction, before, after));
        if (before != null) {
            noteUpheaval(before);
        }
        if (before != null && (after == null || !after.name().equals(before.name()))) {
            put(Catalog.tableKey(before.name()), null);
        }
        if (after != null) {
            define(after);
        }
        alongside.run();
        changes.redefined(before, after);
        hooks.forEach(hook -> hook.react(transaction, this, before, after));
    }

    /** Any of the table's rows may be gone, or other than it was. */
    void noteUpheaval(Table table) {
        impact = impact.or(Impact.on(table.id(), true, true));
    }

    @API(status = API.Status.INTERNAL)
    public void requireNameFree(String name) {
        if (find(name) != null) {
            throw new Refusal(Code.ALREADY_EXISTS, "there is already a table '" + name + "'");
        }
    }

    /** Stores the table as it is, unheard by the hooks. */
    @API(status = API.Status.INTERNAL)
    public Table define(Table table) {
        put(Catalog.tableKey(table.name()), table.encode());
        Referrers.enter(transaction, this, table);
        return table;
    }

    /** Changes a definition or a hold, or with null removes it. */
    void put(byte[] key, byte @Nullable [] value) {
        if (value == null) {
            entries.delete(key);
        } else {
            entries.put(key, value);
        }
        // Snapshots still share the old cache, and this transaction may yet be undone.
        catalog = new Catalog();
    }

    void enter(Hold.Rewrite hold) {
        own = hold;
        trees.rewrite();
        changes.step(hold.job());
    }

    @API(status = API.Status.INTERNAL)
    public void requireUnheld(String name) {
        if (catalog.holdOn(transaction, name) != null) {
            throw new HeldException(name);
        }
    }

    void requireWritable(String name) {
        Hold hold = catalog.holdOn(transaction, name);
        if (hold != null && hold.stopsWriters()) {
            throw new HeldException(name);
        }
    }

    private TableWriter newWriter(String name) {
        TableWriter writer = newBareWriter(name);
        List<Relation> relations = catalog.relations(transaction, name);
        if (!relations.isEmpty()) {
            writer.watch(integrity().hook(relations));
        }
        if (catalog.holdOn(transaction, name) instanceof Hold.Alter) {
            writer.watch(new KeepingRows(name));
        }
        return writer;
    }

    private TableWriter newBareWriter(String name) {
        if (own == null) {
            Hold hold = catalog.holdOn(transaction, name);
            if (hold != null && hold.stopsWritersOf(name)) {
                throw new HeldException(name);
            }
            return new TableWriter(
                    transaction, require(name), hold instanceof Hold.Build build ? build : null, trees, changes);
        }
        if (!own.tables().contains(name)) {
            throw new IllegalStateException("a job writes to a table that it does not hold");
        }
        return new TableWriter(
                transaction, own.created() == null ? require(name) : own.created(), null, trees, changes);
    }

    /** While a job checks the rows of a new reference, the table that it points to may gain rows and not lose any. */
    private record KeepingRows(String table) implements RowHook {
        @Override
        public void change(@Nullable Row before, @Nullable Row after) {
            if (after == null) {
                throw new HeldException(table);
            }
        }

        @Override
        public boolean mustHearEachDelete() {
            return true;
        }
    }
}
