package dev.rowan.tree;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.bytes.BigEndian;
import dev.rowan.page.PageKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A tree of three levels, with three rows to a leaf and three leaves to each middle node but the last. */
class RemainsTest {
    private static final int ROWS = 36;

    private final TreeFixture tree = new TreeFixture(512, Long.BYTES, new Caps(4, 5));
    private Branch second;

    @BeforeEach
    void grow() {
        tree.insertAll(LongStream.range(0, ROWS));
        second = (Branch) tree.edit(tree.child(tree.root(), 1));
        assertThat(tree.child(second, 0).key(0)).isEqualTo(TreeFixture.key(9));
    }

    @Test
    void theLeavesOfALostNodeAreFoundByTheirLinks() {
        wipe(second);

        assertThat(read()).isEqualTo(rows(0, ROWS));
    }

    @Test
    void aLostLeafUnderALostNodeIsApproachedFromBothSides() {
        wipe(tree.child(second, 1));
        wipe(second);

        assertThat(read()).isEqualTo(rows(0, 12) + "lost between 11 and 15, " + rows(15, ROWS));
    }

    @Test
    void aLeafWhoseCellsDoNotFitTogetherIsLost() {
        BigEndian.putU16(tree.edit(tree.child(second, 1)).bytes, PageKind.BODY, 5_000);

        assertThat(read()).isEqualTo(rows(0, 12) + "lost between 11 and 15, " + rows(15, ROWS));
    }

    @Test
    void aLinkBackToEarlierRowsRepeatsNone() {
        second.setChild(1, second.child(0));

        assertThat(read()).isEqualTo(rows(0, ROWS));
    }

    @Test
    void aCycleOfNodesEnds() {
        Branch last = (Branch) tree.edit(tree.child(tree.root(), tree.root().count()));
        last.setChild(last.count(), last.page());

        assertThat(read()).isEqualTo(rows(0, ROWS));
    }

    @ParameterizedTest
    @CsvSource({",,true", "11,15,true", "12,,false", "20,,false", ",14,false", ",5,false"})
    void aStrayFillsOnlyAGapThatHasRoomForAllItsKeys(Long after, Long before, boolean fills) {
        Stray twelveToFourteen = Stray.at(tree.transaction, second.child(1));
        Remains.Gap gap = new Remains.Gap(
                after == null ? null : TreeFixture.key(after), before == null ? null : TreeFixture.key(before));

        assertThat(twelveToFourteen.wouldFill(tree.tree, gap)).isEqualTo(fills);
    }

    @Test
    void aStrayIsJudgedByTheValuesThatCanBeRead() {
        tree.put(TreeFixture.key(13), new byte[2_000]);
        Leaf leaf = (Leaf) tree.child(second, 1);
        Stray stray = Stray.at(tree.transaction, leaf.page());
        assertThat(stray.allMatch((key, value) -> value.length == 0)).isFalse();

        Arrays.fill(tree.transaction.edit(leaf.overflowPage(1)), (byte) 0);
        assertThat(stray.allMatch((key, value) -> value.length == 0)).isTrue();
    }

    private void wipe(Node node) {
        Arrays.fill(tree.edit(node).bytes, (byte) 0);
    }

    private static String rows(int from, int to) {
        return String.join(
                "", IntStream.range(from, to).mapToObj(id -> id + ", ").toList());
    }

    private String read() {
        List<String> heard = new ArrayList<>();
        Remains.read(tree.transaction, tree.tree, IntStream::empty, new Remains.Finder() {
            @Override
            public void found(byte[] key, byte[] value) {
                heard.add(id(key) + ", ");
            }

            @Override
            public void lost(byte[] key) {
                heard.add("lost " + id(key) + ", ");
            }

            @Override
            public void lostBetween(byte[] after, byte[] before) {
                heard.add("lost between " + id(after) + " and " + id(before) + ", ");
            }
        });
        return String.join("", heard);
    }

    private static Long id(byte[] key) {
        return key == null ? null : BigEndian.getLong(key, 0);
    }
}
