package dev.rowan.table;

import dev.rowan.page.CorruptException;
import dev.rowan.page.FreeList;
import dev.rowan.page.Pages;
import dev.rowan.page.Snapshot;
import dev.rowan.tree.Subtree;
import dev.rowan.tree.Tree;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Which pages are in use, found from the roots. It reads internal nodes, and leaves only where values overflow. */
@API(status = API.Status.INTERNAL)
public final class Census {
    private Census() {}

    /**
     * Tells the pages that can be rebuilt from the rows: those of indexes, and those that nothing uses. It does no work
     * until it is asked. While a job has a hold, it says that none can.
     */
    public static IntPredicate rebuildable(Snapshot snapshot) {
        Snapshot stored = snapshot.stored();
        BitSet needed = new BitSet();
        return page -> {
            if (!new Catalog().holds(stored).isEmpty()) {
                return false;
            }
            if (needed.isEmpty()) {
                markTrees(stored, table -> List.of(table.tree()), needed);
            }
            return !needed.get(page);
        };
    }

    /**
     * The pages that nothing owns, which nothing can reach later either, or null while a job has a hold. Throws if
     * damage hides any owner.
     */
    public static int @Nullable [] lost(Snapshot snapshot) {
        Snapshot stored = snapshot.stored();
        if (!new Catalog().holds(stored).isEmpty()) {
            return null;
        }
        BitSet owned = freed(stored);
        markTrees(stored, Table::trees, owned);
        owned.flip(1, stored.space().pages());
        return owned.stream().toArray();
    }

    /** The pages that are free, or are those of a dropped tree. Throws if damage hides any. */
    static BitSet freed(Snapshot stored) {
        BitSet freed = FreeList.all(stored);
        Bin.contents(stored).forEach(part -> mark(stored, part, freed));
        return freed;
    }

    private static void markTrees(Pages pages, Function<Table, List<Tree>> trees, BitSet marks) {
        Tidying.FIXED.forEach(tree -> mark(pages, Subtree.measure(pages, tree), marks));
        for (Table table : Catalog.tables(pages)) {
            trees.apply(table)
                    .forEach(tree -> mark(
                            pages, Subtree.of(tree, Catalog.totals(pages, tree).stats()), marks));
        }
    }

    static void mark(Pages pages, Subtree tree, BitSet marks) {
        tree.walk(pages, page -> {
            if (page <= 0 || page >= pages.space().pages() || marks.get(page)) {
                throw new CorruptException(page, "it is outside the file, or has two owners");
            }
            marks.set(page);
            return true;
        });
    }
}
