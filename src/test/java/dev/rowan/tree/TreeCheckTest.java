package dev.rowan.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.bytes.BigEndian;
import dev.rowan.page.Audit;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Invariant;
import dev.rowan.page.PageKind;
import dev.rowan.page.Pages;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each test breaks one rule behind a valid checksum, and the checker must name the rule and the page. */
class TreeCheckTest {
    private final TreeFixture tree = new TreeFixture(512, Long.BYTES, new Caps(4, 3));
    private Branch branch;
    private Leaf leaf;

    @BeforeEach
    void growThreeLevels() {
        tree.insertAll(LongStream.range(0, 30).map(id -> id * 4));
        tree.verify();
        branch = (Branch) tree.edit(tree.child(tree.root(), 0));
        leaf = (Leaf) tree.edit(tree.child(branch, 1));
    }

    @Test
    void findsKeysOutOfOrder() {
        byte[] first = leaf.key(0);
        leaf.remove(0);
        leaf.tryInsert(1, first, new byte[0], 0);
        assertReports(Invariant.ORDER, leaf.page());
    }

    @Test
    void findsAKeyThatIsThereTwice() {
        leaf.tryInsert(1, leaf.key(0), new byte[0], 0);

        assertReports(Invariant.ORDER, leaf.page());
    }

    @Test
    void findsAPayloadOfNoKnownKind() {
        byte[] first = leaf.key(0);
        leaf.remove(0);
        leaf.tryInsert(0, first, new byte[] {9}, 1);

        assertReports(Invariant.INTEGRITY, leaf.page());
    }

    @Test
    void findsAKeyOutsideItsSeparators() {
        leaf.remove(0);
        leaf.tryInsert(0, TreeFixture.key(1), new byte[0], 0);
        assertReports(Invariant.SEPARATORS, leaf.page());
    }

    @Test
    void findsAKeyThatEqualsTheSeparatorBeforeIt() {
        leaf.remove(0);
        leaf.tryInsert(0, branch.key(0), new byte[0], 0);
        assertReports(Invariant.SEPARATORS, leaf.page());
    }

    @Test
    void findsALinkBeforeTheFirstLeaf() {
        Leaf first = (Leaf) tree.edit(tree.child(branch, 0));
        first.setPrevious(leaf.page());
        assertReports(Invariant.LINKS, first.page());
    }

    @Test
    void findsAnEmptyLeafAtTheRightEdgeOfAnUncappedTree() {
        TreeFixture uncapped = new TreeFixture(512, Long.BYTES, Caps.NONE);
        for (long id = 0; uncapped.stats.height() == 1; id++) {
            uncapped.insert(TreeFixture.key(id), new byte[50]);
        }
        uncapped.verify();
        Node last = uncapped.edit(uncapped.child(uncapped.root(), 1));
        last.remove(0);

        assertThat(uncapped.problems())
                .anyMatch(problem -> problem.startsWith(Invariant.FILL + ": page " + last.page()));
    }

    @Test
    void findsAChainThatLeadsToAnotherKindOfPageAndSaysThatNotAllWasRead() {
        tree.put(leaf.key(0), new byte[2_000]);
        int chain = Leaf.read(tree.transaction, leaf.page()).overflowPage(0);
        PageKind.INTERNAL.mark(tree.transaction.edit(chain));

        assertReports(Invariant.INTEGRITY, chain);
        assertThat(TreeCheck.run(tree.transaction, tree.tree, tree.stats, "it", new Audit(tree.transaction)))
                .isFalse();
    }

    @Test
    void findsLeavesAtDifferentDepths() {
        Branch root = (Branch) tree.edit(tree.root());
        int lifted = tree.child(tree.child(root, 1), 0).page();
        root.setChild(1, lifted);
        assertReports(Invariant.DEPTH, lifted);
    }

    @Test
    void findsAnUnderfullNode() {
        leaf.remove(0);
        leaf.remove(0);
        assertReports(Invariant.FILL, leaf.page());
    }

    @Test
    void findsANodeOverItsCap() {
        leaf.tryInsert(1, TreeFixture.key(13), new byte[0], 0);
        leaf.tryInsert(2, TreeFixture.key(14), new byte[0], 0);
        assertReports(Invariant.FILL, leaf.page());
    }

    @Test
    void findsAWrongNextLink() {
        leaf.setNext(leaf.previous());
        assertReports(Invariant.LINKS, leaf.page());
    }

    @Test
    void findsALinkPastTheLastLeaf() {
        Cursor cursor = new Cursor(tree.transaction, tree.tree);
        cursor.seekBefore(null);
        Leaf.of(cursor.page(), tree.transaction.edit(cursor.page())).setNext(leaf.page());

        assertReports(Invariant.LINKS, cursor.page());
    }

    @Test
    void findsAWrongPreviousLink() {
        leaf.setPrevious(Pages.NONE);
        assertReports(Invariant.LINKS, leaf.page());
    }

    @Test
    void findsAWrongCount() {
        tree.stats.rows++;
        assertReports(Invariant.COUNTS, tree.tree.root());
    }

    @Test
    void findsAPageThatNobodyOwns() {
        assertReports(Invariant.OWNERSHIP, tree.transaction.allocate());
    }

    @Test
    void findsAPageThatIsBothFreeAndInUse() {
        tree.transaction.free(tree.transaction.allocate());
        tree.transaction.free(leaf.page());
        assertReports(Invariant.OWNERSHIP, leaf.page());
    }

    @Test
    void findsACycleWithoutFollowingIt() {
        branch.setChild(0, tree.tree.root());
        assertReports(Invariant.OWNERSHIP, tree.tree.root());
        assertThatThrownBy(() -> new Cursor(tree.transaction, tree.tree).first())
                .isInstanceOf(CorruptException.class);
    }

    @Test
    void aScanEndsInARingOfLeavesThatLinkBothWays() {
        leaf.setNext(leaf.page());
        leaf.setPrevious(leaf.page());
        Cursor cursor = new Cursor(tree.transaction, tree.tree);
        cursor.find(leaf.key(0));

        assertThatThrownBy(() -> IntStream.range(0, 1_000).forEach(row -> cursor.next()))
                .isInstanceOf(CorruptException.class);
    }

    @Test
    void findsALinkPastTheEnd() {
        branch.setChild(0, 9_999);
        assertReports(Invariant.OWNERSHIP, 9_999);
    }

    @Test
    void findsCellsThatDoNotFitTheirPage() {
        BigEndian.putU16(leaf.bytes, PageKind.BODY, 5_000);
        assertReports(Invariant.INTEGRITY, leaf.page());
    }

    private void assertReports(Invariant invariant, int page) {
        assertThat(tree.problems()).anyMatch(problem -> problem.matches(invariant + ": page " + page + "\\b.*"));
    }
}
