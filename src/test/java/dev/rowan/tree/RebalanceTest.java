package dev.rowan.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RebalanceTest {
    @Test
    void deletesBorrowBothWaysMergeAndShrinkTheRoot() {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, new Caps(3, 3))) {
            List<Long> ids = new ArrayList<>(LongStream.range(0, 300).boxed().toList());
            Collections.shuffle(ids, new Random(1));
            tree.insertAll(ids.stream().mapToLong(id -> id));
            Collections.shuffle(ids, new Random(2));
            for (long id : ids) {
                tree.delete(TreeFixture.key(id));
                tree.verify();
            }
            assertThat(tree.reshapes)
                    .contains(
                            Reshape.LEAF_BORROW_LEFT,
                            Reshape.LEAF_BORROW_RIGHT,
                            Reshape.INTERNAL_BORROW_LEFT,
                            Reshape.INTERNAL_BORROW_RIGHT,
                            Reshape.LEAF_MERGE,
                            Reshape.INTERNAL_MERGE,
                            Reshape.ROOT_SHRINK);
            assertThat(tree.stats.pages()).isEqualTo(1);
        }
    }

    @Test
    void borrowingEvensTheTwoLeavesOut() {
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, new Caps(13, 510))) {
            tree.insertAll(LongStream.rangeClosed(1, 20));
            tree.delete(TreeFixture.key(1));
            assertThat(List.of(
                            tree.child(tree.root(), 0).count(),
                            tree.child(tree.root(), 1).count()))
                    .containsExactly(10, 9);
            assertThat(tree.root().key(0)).isEqualTo(TreeFixture.key(11));
        }
    }

    @ParameterizedTest
    @CsvSource({"120, 101, LEAF_BORROW_RIGHT", "100, 114, LEAF_BORROW_LEFT"})
    void aBorrowIsReportedFromTheSideThatGave(long added, long deleted, Reshape reported) {
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, new Caps(13, 510))) {
            tree.insertAll(LongStream.rangeClosed(101, 114));
            assertThat(tree.reshapes).containsExactlyInAnyOrder(Reshape.LEAF_SPLIT, Reshape.ROOT_SPLIT);
            tree.insertAll(LongStream.of(added));
            tree.reshapes.clear();

            tree.delete(TreeFixture.key(deleted));

            assertThat(tree.reshapes).containsExactly(reported);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, INTERNAL_BORROW_RIGHT, INTERNAL_BORROW_LEFT", "-1, INTERNAL_BORROW_LEFT, INTERNAL_BORROW_RIGHT"})
    void anInternalNodeAtAnEdgeBorrowsOnlyFromWithin(int way, Reshape reported, Reshape impossible) {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, new Caps(3, 7))) {
            List<Long> ids = new ArrayList<>(LongStream.range(0, 300).boxed().toList());
            Collections.shuffle(ids, new Random(1));
            tree.insertAll(ids.stream().mapToLong(id -> id));

            while (!tree.model.isEmpty()) {
                tree.delete(way > 0 ? tree.model.firstKey() : tree.model.lastKey());
            }

            assertThat(tree.reshapes).contains(reported).doesNotContain(impossible);
        }
    }

    @Test
    void aParentWhoseSeparatorsShrinkAsItsLeavesShareIsMended() {
        try (TreeFixture tree = new TreeFixture(512, Tree.VARIABLE, Caps.NONE)) {
            List<byte[]> keys = IntStream.range(1_000, 1_400)
                    .mapToObj(number -> Integer.toString(number).getBytes(UTF_8))
                    .collect(Collectors.toList());
            Collections.shuffle(keys, new Random(1));
            keys.forEach(key -> tree.insert(Arrays.copyOf(key, 90), new byte[0]));

            int mended = 0;
            for (int round = 0; round < 8; round++) {
                for (byte[] key : keys) {
                    tree.reshapes.clear();
                    byte[] longer = Arrays.copyOf(key, key.length + 1);
                    longer[key.length] = (byte) (1 + round);
                    tree.insert(longer, new byte[0]);
                    if (tree.reshapes.contains(Reshape.INTERNAL_MERGE)) {
                        assertThat(tree.reshapes)
                                .as("by the insert that shared")
                                .contains(Reshape.LEAF_SHARE);
                        mended++;
                    }
                }
                tree.verify();
            }
            assertThat(mended).isPositive();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SEPARATOR_SPLIT", "SEPARATOR_BLOCKS_MERGE", "LEFT_UNDERFULL"})
    void deletesAmongVeryUnevenKeysReachTheHardCase(Reshape hardCase) {
        Random random = new Random(3);
        try (TreeFixture tree = new TreeFixture(512, Tree.VARIABLE, Caps.NONE)) {
            List<byte[]> keys = new ArrayList<>();
            for (int i = 1_000; i < 9_000; i++) {
                keys.add(Arrays.copyOf(
                        Integer.toString(i).getBytes(UTF_8), random.nextInt(5) < 2 ? 60 + random.nextInt(50) : 4));
            }
            Collections.shuffle(keys, random);
            keys.forEach(key -> tree.insert(key, new byte[0]));
            Collections.shuffle(keys, random);
            int reached = 0;
            for (byte[] key : keys) {
                tree.reshapes.clear();
                tree.delete(key);
                if (tree.reshapes.contains(hardCase) && reached++ < 10) {
                    tree.verify();
                }
            }
            assertThat(reached).isPositive();
        }
    }

    @Test
    void anUncappedLeafIsLeftAloneDownToHalfFullAndTheLastUntilItIsEmpty() {
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, Caps.NONE)) {
            LongStream.range(0, 250).forEach(id -> tree.insert(TreeFixture.key(id), new byte[40]));
            int last = tree.root().count();
            tree.reshapes.clear();
            while (tree.child(tree.root(), last).count() > 1) {
                tree.delete(tree.model.lastKey());
            }
            for (Node first; (first = tree.child(tree.root(), 0)).usedBytes() - first.weight(0) > 4096 / 2; ) {
                tree.delete(tree.model.firstKey());
            }
            assertThat(tree.reshapes).isEmpty();

            tree.delete(tree.model.lastKey());
            assertThat(tree.reshapes).containsExactly(Reshape.LEAF_MERGE);
        }
    }

    @Test
    void roundsOfInsertingAndDeletingDoNotGrowTheFile() {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, Caps.NONE)) {
            Set<Integer> sizes = new HashSet<>();
            for (int round = 0; round < 5; round++) {
                LongStream.range(0, 3_000)
                        .forEach(id -> tree.insert(TreeFixture.key(id), new byte[id % 50 == 0 ? 2_000 : 20]));
                List.copyOf(tree.model.keySet()).forEach(tree::delete);
                tree.reopen();
                sizes.add(tree.transaction.space().pages());
            }
            assertThat(sizes).hasSize(1);
        }
    }
}
