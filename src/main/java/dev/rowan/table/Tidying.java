package dev.rowan.table;

import dev.rowan.page.Transaction;
import dev.rowan.tree.Mover;
import dev.rowan.tree.Subtree;
import dev.rowan.tree.Tree;
import dev.rowan.tree.TreeWriter;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a compaction, inside one transaction. They change no row, so each commits by itself, and a tree that
 * has gone meanwhile is simply done. Each returns the key to go on from, or null at the end of its tree.
 */
@API(status = API.Status.INTERNAL)
public final class Tidying {
    /** The name under which the catalog and the system tree go, as if they were one table's. */
    public static final String OWN_TREES = "";

    public static final List<Tree> FIXED = List.of(Catalog.TREE, Catalog.SYSTEM);

    private final Transaction transaction;
    private final Tables tables;
    private final Trees trees;

    Tidying(Transaction transaction, Tables tables, Trees trees) {
        this.transaction = transaction;
        this.tables = tables;
        this.trees = trees;
    }

    /** Fills so many leaves of one of the table's {@link Table#trees}. */
    public byte @Nullable [] pack(String name, int number, byte[] from, int leaves) {
        if (name.equals(OWN_TREES)) {
            return Tables.untracked(transaction, FIXED.get(number)).pack(from, leaves);
        }
        Table table = find(name, number);
        if (table == null) {
            return null;
        }
        Totals totals = trees.totals(table.trees().get(number));
        TreeWriter writer = trees.writer(table.trees().get(number), totals);
        byte[] next = writer.pack(from, leaves);
        trees.store(writer, totals.highestKey());
        return next;
    }

    /** Looks at so many pages of the tree, and moves those that stand in the way of a shorter file. */
    public byte @Nullable [] move(String name, int number, byte[] from, int pages) {
        if (name.equals(OWN_TREES)) {
            return moveBelow(Subtree.measure(transaction, FIXED.get(number)), from, pages);
        }
        Table table = find(name, number);
        if (table == null) {
            return null;
        }
        List<Tree> all = new ArrayList<>(table.trees());
        Tree old = all.get(number);
        try (Mover mover = new Mover(transaction, 1)) {
            all.set(number, mover.moveRoot(old));
        }
        Tree tree = all.get(number);
        if (!tree.equals(old)) {
            trees.moved(old, tree);
            tables.define(table.withTrees(all));
        }
        return moveBelow(Subtree.of(tree, trees.totals(tree).stats()), from, pages);
    }

    private byte @Nullable [] moveBelow(Subtree tree, byte[] from, int pages) {
        try (Mover mover = new Mover(transaction, pages)) {
            return mover.moveBelow(tree, from);
        }
    }

    private @Nullable Table find(String name, int number) {
        tables.requireWritable(name);
        Table table = tables.catalog().find(transaction, name);
        return table == null || number > table.indexTrees().size() ? null : table;
    }
}
