package dev.rowan.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SplitTest {
    private static final Caps CLASSIC = new Caps(13, 510);

    @Test
    void theFourteenthRowSplitsALeafSevenAndSeven() {
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, CLASSIC)) {
            tree.insertAll(LongStream.rangeClosed(1, 13));
            assertThat(tree.root()).isInstanceOf(Leaf.class);
            tree.insertAll(LongStream.of(14));
            assertThat(tree.root().key(0)).isEqualTo(TreeFixture.key(7));
            assertThat(List.of(
                            tree.child(tree.root(), 0).count(),
                            tree.child(tree.root(), 1).count()))
                    .containsExactly(7, 7);
        }
    }

    @Test
    void rootSplitKeepsTheRootPageAndAllocatesTheLeftHalfFirst() {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, new Caps(2, 2))) {
            int root = tree.root().page();
            tree.insertAll(LongStream.rangeClosed(1, 3));
            assertThat(List.of(
                            tree.root().page(),
                            tree.child(tree.root(), 0).page(),
                            tree.child(tree.root(), 1).page()))
                    .containsExactly(root, root + 1, root + 2);
        }
    }

    @Test
    void anInternalNodeHolds510KeysAndThenSplits() {
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, CLASSIC)) {
            tree.insertAll(LongStream.rangeClosed(1, 3583).map(id -> id * 4_600));
            assertThat(tree.root().count()).isEqualTo(510);
            tree.insertAll(LongStream.of(3584 * 4_600));
            assertThat(tree.stats.height()).isEqualTo(3);
            assertThat(List.of(
                            tree.child(tree.root(), 0).count(),
                            tree.child(tree.root(), 1).count()))
                    .containsExactly(255, 255);
        }
    }

    @Test
    void theOddRowStaysLeftAndTheOddChildGoesRight() {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, new Caps(4, 3))) {
            tree.insertAll(LongStream.rangeClosed(1, 5));
            assertThat(tree.child(tree.root(), 0).count()).isEqualTo(3);
            tree.insertAll(LongStream.rangeClosed(6, 14));
            assertThat(List.of(
                            tree.child(tree.root(), 0).count() + 1,
                            tree.child(tree.root(), 1).count() + 1))
                    .containsExactly(2, 3);
        }
    }

    @Test
    void anUncappedLeafSplitsWhereItsHalvesDifferLeast() {
        Random random = new Random(4);
        for (int round = 0; round < 40; round++) {
            try (TreeFixture tree = new TreeFixture(1024, Long.BYTES, Caps.NONE)) {
                for (long id = 250; tree.stats.height() == 1; id--) {
                    tree.insert(TreeFixture.key(id), new byte[random.nextInt(random.nextInt(5) == 0 ? 200 : 20)]);
                }
                Node left = tree.child(tree.root(), 0);
                Node right = tree.child(tree.root(), 1);
                int surplus = left.usedBytes() - right.usedBytes();
                int movable = surplus > 0 ? left.weight(left.count() - 1) : right.weight(0);

                assertThat(Math.abs(surplus)).as("round %d", round).isLessThanOrEqualTo(movable - left.prefixBytes());
            }
        }
    }

    @Test
    void aSiblingThatIsNearlyFullIsNotSharedWith() {
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, Caps.NONE)) {
            LongStream.range(0, 500).forEach(id -> tree.insert(TreeFixture.key(2 * id), new byte[40]));
            LongStream.range(0, 3).forEach(id -> tree.delete(TreeFixture.key(2 * id)));
            byte[] inSecondLeaf = tree.child(tree.root(), 1).key(0);
            inSecondLeaf[Long.BYTES - 1]++;
            tree.reshapes.clear();
            tree.insert(inSecondLeaf, new byte[60]);

            assertThat(tree.reshapes).containsExactly(Reshape.LEAF_SPLIT);
        }
    }

    @Test
    void theEndOfAValueStaysInItsLeafIfThatSavesAPage() {
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, Caps.NONE)) {
            tree.insert(TreeFixture.key(1), new byte[4096 + 100]);

            assertThat(tree.stats.overflowPages()).isEqualTo(1);
        }
    }

    @Test
    void ascendingInsertsLeaveLeavesAtLeastNinetyPercentFull() {
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, Caps.NONE)) {
            LongStream.range(0, 20_000).forEach(id -> tree.insert(TreeFixture.key(id), new byte[40]));
            assertThat(tree.stats.fill(4096, Caps.NONE)).isGreaterThan(0.97);
            assertThat(tree.reshapes).contains(Reshape.APPEND_SPLIT).doesNotContain(Reshape.LEAF_SHARE);
        }
    }

    @Test
    void sharingWithSiblingsKeepsRandomInsertsOverThreeQuartersFull() {
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, Caps.NONE)) {
            new Random(1).longs(30_000).forEach(id -> tree.insert(TreeFixture.key(id), new byte[30]));
            assertThat(tree.reshapes).contains(Reshape.LEAF_SHARE);
            assertThat(tree.stats.fill(4096, Caps.NONE)).isGreaterThan(0.75);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "z"})
    void aKeyThatDestroysAFullPagesPrefixStillFits(String stranger) {
        try (TreeFixture tree = new TreeFixture(4096, Tree.VARIABLE, Caps.NONE)) {
            for (int i = 0; i < 400; i++) {
                tree.insert(("m".repeat(900) + (1_000 + i)).getBytes(UTF_8), new byte[0]);
            }
            assertThat(tree.stats.pages())
                    .as("400 keys of 904 bytes share one page")
                    .isEqualTo(1);
            tree.insert(stranger.getBytes(UTF_8), new byte[0]);
            assertThat(tree.reshapes).contains(Reshape.PREFIX_LOST);
        }
    }

    @Test
    void aRowThatGrowsSplitsItsLeafAndOneThatShrinksMergesIt() {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, Caps.NONE)) {
            tree.insertAll(LongStream.range(0, 4));
            LongStream.range(0, 4).forEach(id -> tree.put(TreeFixture.key(id), new byte[150]));
            assertThat(tree.stats.height()).isEqualTo(2);
            LongStream.range(0, 4).forEach(id -> tree.put(TreeFixture.key(3 - id), new byte[0]));
            assertThat(tree.stats.height()).isEqualTo(1);
        }
    }

    @Test
    void valuesOfEveryLengthAroundThePageSizeOverflowAndComeBack() {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, Caps.NONE)) {
            Random random = new Random(2);
            for (int length = 0; length < 1_600; length++) {
                byte[] value = new byte[length];
                random.nextBytes(value);
                tree.put(TreeFixture.key(length), value);
            }
            tree.verify();
            assertThat(tree.stats.overflowPages()).isPositive();
            LongStream.range(0, 1_600).forEach(id -> tree.put(TreeFixture.key(id), new byte[1]));
            assertThat(tree.stats.overflowPages()).isZero();
        }
    }
}
