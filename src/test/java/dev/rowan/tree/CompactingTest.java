package dev.rowan.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Seeds;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Packing and moving go in steps between other commands, so each step must be short and leave a sound tree. */
class CompactingTest {
    static LongStream seeds() {
        return Seeds.of(4);
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void everyStepOfPackingLeavesASoundTree(long seed) {
        Random random = new Random(seed);
        try (TreeFixture tree = new TreeFixture(512, Tree.VARIABLE, Caps.NONE)) {
            for (int row = 0; row < 1_200; row++) {
                byte[] digits = Integer.toString(1_000 + random.nextInt(9_000)).getBytes(UTF_8);
                tree.put(Arrays.copyOf(digits, random.nextInt(5) < 2 ? 60 + random.nextInt(50) : 4), new byte[8]);
            }
            List.copyOf(tree.model.keySet()).stream()
                    .filter(key -> random.nextBoolean())
                    .forEach(tree::delete);
            int leaves = tree.stats.leafPages();

            for (byte[] from = {}; from != null; tree.verify()) {
                from = tree.pack(from, 1 + random.nextInt(3));
            }
            assertThat(tree.stats.leafPages()).isLessThan(leaves);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 40_000})
    void movingNeedNotFitInMemory(int valueBytes) {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, Caps.NONE, 64)) {
            int rows = 80_000 / valueBytes;
            LongStream.range(0, rows).forEach(n -> tree.insert(TreeFixture.key(n), new byte[valueBytes]));
            LongStream.range(0, rows / 2).forEach(n -> tree.delete(TreeFixture.key(n)));
            tree.transaction.sortFreePages();
            tree.reopen();

            try (Mover mover = new Mover(tree.transaction, Integer.MAX_VALUE)) {
                mover.moveBelow(Subtree.of(tree.tree, tree.stats), new byte[0]);
                assertThat(tree.transaction.isLarge()).isTrue();
            }
        }
    }

    @Test
    void aCappedTreeIsNotPacked() {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, new Caps(Caps.UNLIMITED, 4))) {
            tree.insertAll(LongStream.range(0, 1_000));
            int pages = tree.stats.pages();

            assertThat(tree.pack(new byte[0], 1_000)).isNull();
            assertThat(tree.stats.pages()).isEqualTo(pages);
        }
    }

    @Test
    void movingKeepsToItsBudgetAndEndsWithNoFreePage() {
        for (int valueBytes : new int[] {100, 1_500}) {
            try (TreeFixture tree = new TreeFixture(512, Long.BYTES, Caps.NONE)) {
                LongStream.range(0, 400).forEach(n -> tree.insert(TreeFixture.key(n), new byte[valueBytes]));
                LongStream.range(0, 200).forEach(n -> tree.delete(TreeFixture.key(n)));
                tree.transaction.sortFreePages();

                int steps = 0;
                for (byte[] from = {}; from != null; tree.verify()) {
                    try (Mover mover = new Mover(tree.transaction, 8)) {
                        from = mover.moveBelow(Subtree.of(tree.tree, tree.stats), from);
                    }
                    assertThat(++steps).isLessThanOrEqualTo(tree.stats.pages() / 4);
                }
                tree.transaction.sortFreePages();

                assertThat(steps).isGreaterThanOrEqualTo(tree.stats.pages() / 10);
                assertThat(tree.transaction.space().freePages()).isZero();
            }
        }
    }
}
