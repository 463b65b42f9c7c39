package dev.rowan.table;

import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Snapshot;
import dev.rowan.tree.Remains;
import dev.rowan.tree.Stray;
import dev.rowan.tree.Subtree;
import dev.rowan.tree.Tree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/**
 * Finds the owners of the leaves that damage has cut off from their trees. Where every free page is known, such a leaf is
 * in some tree's gap. It is a table's if it could be in no other tree's.
 */
final class Strays {
    /** A tree that may lack leaves, and a test that all of its entries pass. */
    private static final class Claim {
        final Tree tree;
        final BiPredicate<byte[], byte[]> takes;
        final SortedMap<byte[], Integer> pagesByFirstKey = new TreeMap<>(Arrays::compareUnsigned);
        List<Remains.Gap> gaps = List.of();

        Claim(Tree tree, BiPredicate<byte[], byte[]> takes) {
            this.tree = tree;
            this.takes = takes;
        }

        IntStream pages() {
            return pagesByFirstKey.values().stream().mapToInt(page -> page);
        }

        boolean covers(Stray leaf) {
            return gaps.stream().anyMatch(gap -> leaf.wouldFill(tree, gap)) && leaf.allMatch(takes);
        }
    }

    private final Snapshot stored;
    private final List<Claim> claims = new ArrayList<>();
    private final BitSet known = new BitSet();
    private boolean isSurveyed;

    /** The caller knows that no freed page is off the free list. */
    Strays(Snapshot stored) {
        this.stored = stored;
    }

    /** In key order. The first call looks at every tree. */
    IntStream of(Tree tree) {
        if (!isSurveyed) {
            isSurveyed = true;
            // A tree that fills its gaps stops claiming other leaves, which may leave those one owner.
            for (boolean more = findClaims(); more; ) {
                more = assignSome();
            }
        }
        return claims.stream().filter(claim -> claim.tree.equals(tree)).flatMapToInt(Claim::pages);
    }

    /** Returns false if a job's copies of pages, or freed pages, could be taken for strays. */
    private boolean findClaims() {
        try {
            if (!new Catalog().holds(stored).isEmpty()) {
                return false;
            }
            known.or(Census.freed(stored));
            Tidying.FIXED.forEach(tree -> markOrClaim(tree, (key, value) -> true));
            for (Table table : Catalog.tables(stored)) {
                markOrClaim(table.tree(), (key, value) -> isRow(table.schema(), key, value));
                table.indexTrees().forEach(index -> markOrClaim(index, (key, value) -> value.length == 0));
            }
            return !claims.isEmpty();
        } catch (CorruptException e) {
            return false;
        }
    }

    /** A tree whose internal nodes are sound knows all its leaves, so it claims no other, even for a damaged one. */
    private void markOrClaim(Tree tree, BiPredicate<byte[], byte[]> takes) {
        try {
            int height = Tidying.FIXED.contains(tree)
                    ? Subtree.measure(stored, tree).height()
                    : Catalog.totals(stored, tree).stats().height();
            Census.mark(stored, new Subtree(tree.root(), height, false), known);
        } catch (CorruptException e) {
            claims.add(new Claim(tree, takes));
        }
    }

    private boolean assignSome() {
        claims.forEach(claim -> claim.gaps = Remains.survey(stored, claim.tree, claim::pages, known::set));
        boolean some = false;
        for (int page = known.nextClearBit(1); page < stored.space().pages(); page = known.nextClearBit(page + 1)) {
            Stray leaf = Stray.at(stored, page);
            if (leaf == null) {
                known.set(page);
                continue;
            }
            List<Claim> owners =
                    claims.stream().filter(claim -> claim.covers(leaf)).toList();
            if (owners.size() == 1) {
                owners.get(0).pagesByFirstKey.put(leaf.firstKey(), page);
                known.set(page);
                some = true;
            }
        }
        return some;
    }

    private static boolean isRow(Schema schema, byte[] key, byte[] value) {
        try {
            Row row = new Row(schema).decode(key, value);
            return Arrays.equals(row.key(), key)
                    && IntStream.range(0, schema.columns().size())
                            .allMatch(column -> schema.column(column).nullable() || !row.isNull(column));
        } catch (MalformedBytesException e) {
            return false;
        }
    }
}
