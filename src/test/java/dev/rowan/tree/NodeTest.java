package dev.rowan.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.page.CorruptException;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NodeTest {
    @Test
    void keysOnBothSidesOfTheTwoByteLengthComeBack() {
        try (TreeFixture tree = new TreeFixture(1024, Tree.VARIABLE, Caps.NONE)) {
            for (int n = 0; n < 60; n++) {
                tree.insert(Arrays.copyOf(new byte[] {1, (byte) n}, 126 + n % 5), new byte[] {(byte) n});
            }
            tree.insert(Arrays.copyOf(new byte[] {2}, 128), new byte[0]);
        }
    }

    @Test
    void aNodeIsAsFullAsItsBytesOrItsCapSay() {
        Caps caps = new Caps(4, 10);
        try (TreeFixture tree = new TreeFixture(4096, Long.BYTES, caps)) {
            tree.insertAll(LongStream.range(0, 5));
            Node leaf = tree.child(tree.root(), 0);

            assertThat(leaf.prefixBytes()).isEqualTo(Long.BYTES - 1);
            assertThat(leaf.fill(caps)).isEqualTo(0.75);
            assertThat(tree.root().fill(caps)).isEqualTo(0.1);
            assertThat(leaf.fill(Caps.NONE)).isEqualTo(1.0 * leaf.usedBytes() / (leaf.usedBytes() + leaf.freeBytes()));
        }
    }

    @Test
    void aLeafThatSplitsKeepsNothingOfTheRowsThatLeftIt() {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, new Caps(8, 8))) {
            LongStream.range(0, 14).forEach(n -> tree.insert(TreeFixture.key(n), new byte[] {-1, -1, -1}));
            Node leaf = tree.child(tree.root(), 1);
            int heap = leaf.payloadAt(leaf.count() - 1);

            assertThat(tree.root().count()).isEqualTo(2);
            assertThat(Arrays.copyOfRange(leaf.bytes, heap - leaf.freeBytes(), heap))
                    .containsOnly(0);
        }
    }

    @Test
    void theLongestKeyIsAsTheFormatSays() {
        try (TreeFixture tree = new TreeFixture(4096, Tree.VARIABLE, Caps.NONE)) {
            tree.insert(new byte[1_006], new byte[5_000]);
            assertThatThrownBy(() -> tree.insert(new byte[1_007], new byte[0]))
                    .isInstanceOf(IllegalArgumentException.class);
        }
    }

    @Test
    void aLeafKeepsNothingOfRowsThatWereDeletedOrMovedAway() {
        try (TreeFixture tree = new TreeFixture(512, Long.BYTES, new Caps(8, 8))) {
            LongStream.range(0, 9).forEach(n -> tree.insert(TreeFixture.key(n), new byte[] {-1, -1, -1}));
            tree.insert(TreeFixture.key(9), new byte[] {-1});
            tree.delete(TreeFixture.key(9));
            for (int child = 0; child < 2; child++) {
                Node leaf = tree.child(tree.root(), child);
                int heap = leaf.payloadAt(leaf.count() - 1);
                assertThat(Arrays.copyOfRange(leaf.bytes, heap - leaf.freeBytes(), heap))
                        .containsOnly(0);
            }
        }
    }

    /** Salvage and the checker read such nodes, and catch nothing but {@link CorruptException}. */
    @ParameterizedTest
    @ValueSource(ints = {Tree.VARIABLE, Long.BYTES})
    void aDamagedLeafThatPassesAsWellFormedHasEveryCellInsideItsPage(int keyWidth) {
        try (TreeFixture tree = new TreeFixture(1024, keyWidth, Caps.NONE)) {
            for (int n = 0; n < 6; n++) {
                int length = keyWidth == Tree.VARIABLE ? 8 + 26 * n : keyWidth;
                tree.insert(Arrays.copyOf(TreeFixture.key(n), length), new byte[n]);
            }
            int refused = 0;
            for (int at = 0; at < 1024; at++) {
                for (int wrong : new int[] {0, 1, 3, 0x7F, 0x80, 0xFF}) {
                    byte[] image = tree.root().bytes.clone();
                    image[at] = (byte) wrong;
                    try {
                        readEveryCell(Leaf.of(tree.tree.root(), image));
                    } catch (CorruptException expected) {
                        refused++;
                    }
                }
            }
            assertThat(refused).isGreaterThan(50);
        }
    }

    private static void readEveryCell(Leaf leaf) {
        leaf.requireWellFormed();
        int end = leaf.bytes.length;
        for (int i = 0; i < leaf.count(); i++) {
            assertThat(leaf.key(i)).hasSize(leaf.keyLength(i));
            assertThat(leaf.payloadEnd(i)).isBetween(leaf.payloadAt(i), end);
            end = leaf.payloadAt(i);
        }
    }
}
