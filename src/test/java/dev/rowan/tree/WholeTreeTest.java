package dev.rowan.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.bytes.BigEndian;
import dev.rowan.page.Haste;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What is done to all of a tree at once, on one of several levels with values that overflow. */
class WholeTreeTest {
    private static final Caps CAPS = new Caps(4, 12);
    private static final int ROWS = 240;

    private final TreeFixture tree = new TreeFixture(512, Long.BYTES, CAPS);

    @BeforeEach
    void fill() {
        for (int n = 0; n < ROWS; n++) {
            byte[] value = new byte[n % 10 == 0 ? 1_000 + n : 3];
            Arrays.fill(value, (byte) n);
            tree.insert(TreeFixture.key(n), value);
        }
    }

    @AfterEach
    void check() {
        tree.close();
    }

    @Test
    void aCopyOfACappedTreeKeepsItsShapeAndItsValues() {
        try (TreeFixture copy = new TreeFixture(512, Long.BYTES, CAPS)) {
            copy.stats = TreeCopy.copy(tree.transaction, tree.tree, tree.stats, copy.transaction, copy.tree);
            copy.model.putAll(tree.model);
            assertThat(copy.root().key(0)).isEqualTo(tree.root().key(0));
            assertThat(copy.stats).isSameAs(tree.stats);
        }
    }

    @Test
    void aCopyOfAnUncappedTreeIsPackedAndNeedNotFitInMemory() {
        try (TreeFixture sparse = new TreeFixture(512, Long.BYTES, Caps.NONE);
                TreeFixture copy = new TreeFixture(512, Long.BYTES, Caps.NONE, 64)) {
            LongStream.range(0, 3_000).forEach(n -> sparse.insert(TreeFixture.key(-n - 1), new byte[10]));
            copy.stats = TreeCopy.copy(sparse.transaction, sparse.tree, sparse.stats, copy.transaction, copy.tree);
            copy.model.putAll(sparse.model);

            assertThat(copy.stats.rows()).isEqualTo(3_000);
            assertThat(copy.stats.leafPages()).isLessThan(sparse.stats.leafPages());
            assertThat(copy.stats.leafPages() + copy.stats.internalPages()).isEqualTo(copy.stats.pages());
            assertThat(copy.transaction.isLarge()).isTrue();
        }
    }

    @Test
    void aCappedCopyNeedNotFitInMemoryEither() {
        try (TreeFixture copy = new TreeFixture(512, Long.BYTES, CAPS, 64)) {
            copy.stats = TreeCopy.copy(tree.transaction, tree.tree, tree.stats, copy.transaction, copy.tree);
            copy.model.putAll(tree.model);

            assertThat(copy.transaction.isLarge()).isTrue();
        }
    }

    @Test
    void freeingStopsAtItsBudget() {
        TreeWriter other = new TreeWriter(
                tree.transaction, Tree.create(tree.transaction, Long.BYTES, CAPS), new TreeStats(), reshape -> {});
        tree.model.forEach(other::put);
        Deque<Subtree> stack = new ArrayDeque<>(List.of(Subtree.of(other.tree(), other.stats())));
        int free = tree.transaction.space().freePages();

        Subtree.free(tree.transaction, stack, 5);
        assertThat(tree.transaction.space().freePages()).isEqualTo(free + 5);
        Subtree.free(tree.transaction, stack, Integer.MAX_VALUE);
    }

    @Test
    void onlyAShortValueIsReadInHaste() {
        tree.put(TreeFixture.key(1), new byte[20_000]);
        Cursor cursor = new Cursor(tree.transaction, tree.tree);

        cursor.find(TreeFixture.key(0));
        Haste.run(() -> assertThat(cursor.copyValue()).hasSize(1_000));
        cursor.find(TreeFixture.key(1));
        assertThatThrownBy(() -> Haste.run(cursor::copyValue)).isInstanceOf(Haste.TooSlow.class);
    }

    @Test
    void clearingFreesEveryPageButTheRoot() {
        int pages = tree.stats.pages();
        int free = tree.transaction.space().freePages();
        tree.clear();
        assertThat(tree.transaction.space().freePages()).isEqualTo(free + pages - 1);
    }

    @Test
    void droppingFreesTheRootToo() {
        TreeWriter other = new TreeWriter(
                tree.transaction, Tree.create(tree.transaction, Long.BYTES, CAPS), new TreeStats(), reshape -> {});
        tree.model.forEach(other::put);
        int pages = other.stats().pages();
        int free = tree.transaction.space().freePages();
        other.drop();
        assertThat(tree.transaction.space().freePages()).isEqualTo(free + pages);
    }

    @Test
    void dividersCutARangeIntoPartsOfAboutOneSize() {
        long[] cuts = dividers(40, 200, 4);
        assertThat(cuts).hasSize(3);
        for (int part = 1; part <= cuts.length; part++) {
            assertThat(cuts[part - 1]).isBetween(40 + 40L * part - 15, 40 + 40L * part + 15);
        }
    }

    @Test
    void aRangeWithFewLeavesIsCutOnlyBetweenThem() {
        Cursor cursor = new Cursor(tree.transaction, tree.tree);
        List<Long> ends = tree.model.subMap(TreeFixture.key(100), TreeFixture.key(130)).keySet().stream()
                .filter(key -> cursor.find(key) && Arrays.equals(key, cursor.edgeKey(false)))
                .map(key -> BigEndian.getLong(key, 0))
                .toList();
        assertThat(Arrays.stream(dividers(100, 130, 64)))
                .isSorted()
                .isSubsetOf(ends)
                .hasSizeGreaterThan(ends.size() / 2);
    }

    @Test
    void anEstimateIsExactOnNeighbouringLeavesAndNearOnDistantOnes() {
        for (int low = 0; low < ROWS - 3; low++) {
            assertThat(estimate(low, low + 1)).isEqualTo(1);
            assertThat(estimate(low, low + 3)).isEqualTo(3);
        }
        assertThat(estimate(20, 200)).isBetween(140L, 240L);
    }

    private long estimate(long low, long high) {
        return Spread.estimateRows(tree.transaction, tree.tree, TreeFixture.key(low), TreeFixture.key(high));
    }

    private long[] dividers(long low, long high, int parts) {
        List<byte[]> keys =
                Spread.dividers(tree.transaction, tree.tree, TreeFixture.key(low), TreeFixture.key(high), parts);
        return keys.stream().mapToLong(key -> BigEndian.getLong(key, 0)).toArray();
    }
}
