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
import java.util.stream.IntStream;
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
        return unowned(snapshot.stored(), Table::trees);
    }

    /** The pages that nothing but this tree can own, found without reading it. None, if that cannot be told. */
    static IntStream ofNoOtherTree(Snapshot stored, Tree tree) {
        try {
            int[] pages = unowned(
                    stored,
                    table -> table.trees().stream()
                            .filter(other -> !other.equals(tree))
                            .toList());
            return pages == null ? IntStream.empty() : IntStream.of(pages);
        } catch (CorruptException e) {
            return IntStream.empty();
        }
    }

    private static int @Nullable [] unowned(Snapshot stored, Function<Table, List<Tree>> trees) {
        if (!new Catalog().holds(stored).isEmpty()) {
            return null;
        }
        BitSet owned = FreeList.all(stored);
        markTrees(stored, trees, owned);
        Bin.contents(stored).forEach(part -> mark(stored, part, owned));
        owned.flip(1, stored.space().pages());
        return owned.stream().toArray();
    }

    private static void markTrees(Pages pages, Function<Table, List<Tree>> trees, BitSet marks) {
        Tidying.FIXED.forEach(tree -> mark(pages, Subtree.measure(pages, tree), marks));
        for (Table table : Catalog.tables(pages)) {
            trees.apply(table)
                    .forEach(tree -> mark(
                            pages, Subtree.of(tree, Catalog.totals(pages, tree).stats()), marks));
        }
    }

    private static void mark(Pages pages, Subtree tree, BitSet marks) {
        tree.walk(pages, page -> {
            if (page <= 0 || page >= pages.space().pages() || marks.get(page)) {
                throw new CorruptException(page, "it is outside the file, or has two owners");
            }
            marks.set(page);
            return true;
        });
    }
}
