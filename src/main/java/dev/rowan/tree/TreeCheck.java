package dev.rowan.tree;

import dev.rowan.page.Audit;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Invariant;
import dev.rowan.page.Pages;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Verifies one tree against the {@link Invariant}s, and claims its pages. It trusts nothing that it reads. */
public final class TreeCheck {
    private final Pages pages;
    private final Tree tree;
    private final String name;
    private final Audit audit;
    private final Policy policy;
    private final TreeStats found = new TreeStats();

    /** Null before the first leaf, and after a subtree that could not be entered. */
    private @Nullable Leaf lastLeaf;

    private boolean skipped;

    private TreeCheck(Pages pages, Tree tree, TreeStats kept, String name, Audit audit) {
        this.pages = pages;
        this.tree = tree;
        this.name = name;
        this.audit = audit;
        this.policy = new Policy(tree.caps(), kept, pages.pageBytes());
        found.leafPages = 0;
        found.height = 0;
    }

    /** Returns whether every node could be reached and read. The kept totals are null if nobody stores them. */
    public static boolean run(Pages pages, Tree tree, @Nullable TreeStats kept, String name, Audit audit) {
        TreeCheck check =
                new TreeCheck(pages, tree, kept == null ? TreeStats.untracked(pages.pageBytes()) : kept, name, audit);
        check.visit(tree.root(), null, null, 1);
        if (check.lastLeaf != null && check.lastLeaf.next() != Pages.NONE) {
            audit.report(Invariant.LINKS, check.lastLeaf.page(), "the last leaf has a next leaf");
        }
        if (kept != null && !check.skipped && !kept.toString().equals(check.found.toString())) {
            audit.report(Invariant.COUNTS, tree.root(), name + " is recorded as " + kept + ", but has " + check.found);
        }
        return !check.skipped;
    }

    /** Keys must be above {@code low} and at most {@code high}; null is no bound. */
    private void visit(int page, byte @Nullable [] low, byte @Nullable [] high, int depth) {
        Node node = audit.claim(page, name) ? read(page, depth) : null;
        if (node == null) {
            skipped = true;
            lastLeaf = null;
            return;
        }
        checkKeys(node, low, high);
        checkFill(node, depth == 1, high == null);
        if (node instanceof Branch branch) {
            found.internalPages++;
            for (int i = 0; i <= branch.count(); i++) {
                byte[] above = i == 0 ? low : branch.key(i - 1);
                visit(branch.child(i), above, i == branch.count() ? high : branch.key(i), depth + 1);
            }
        } else {
            checkLeaf((Leaf) node, depth);
        }
    }

    private @Nullable Node read(int page, int depth) {
        try {
            Node node = Node.read(pages, page);
            node.requireWellFormed();
            if (node.keyWidth() != tree.keyWidth() || depth > Tree.MAX_HEIGHT) {
                throw new CorruptException(page, "it cannot be a node of " + name);
            }
            return node;
        } catch (CorruptException e) {
            audit.unreadable(e);
            return null;
        }
    }

    private void checkKeys(Node node, byte @Nullable [] low, byte @Nullable [] high) {
        byte[] previous = null;
        for (int i = 0; i < node.count(); i++) {
            byte[] key = node.key(i);
            if (previous != null && Arrays.compareUnsigned(previous, key) >= 0) {
                audit.report(Invariant.ORDER, node.page(), "key " + i + " is not above the one before it");
            }
            if ((low != null && Arrays.compareUnsigned(key, low) <= 0)
                    || (high != null && Arrays.compareUnsigned(key, high) > 0)) {
                audit.report(Invariant.SEPARATORS, node.page(), "key " + i + " is outside its parent's separators");
            }
            previous = key;
        }
    }

    private void checkFill(Node node, boolean root, boolean rightEdge) {
        boolean leaf = node instanceof Leaf;
        if (node.count() > policy.maxCells(leaf)) {
            audit.report(Invariant.FILL, node.page(), node.count() + " keys are over the cap");
        }
        boolean exempt = root || (rightEdge && policy.packs());
        boolean sound = exempt
                ? node.count() > 0 || (root && leaf)
                : policy.isHalfFull(leaf, node.count(), node.weight(0, node.count()));
        if (!sound) {
            audit.report(Invariant.FILL, node.page(), "with " + node.count() + " keys it is under half full");
        }
    }

    private void checkLeaf(Leaf leaf, int depth) {
        if (found.height != 0 && depth != found.height) {
            audit.report(Invariant.DEPTH, leaf.page(), "a leaf at depth " + depth + ", others at " + found.height);
        }
        found.height = found.height == 0 ? depth : found.height;
        if (lastLeaf != null && lastLeaf.next() != leaf.page()) {
            audit.report(Invariant.LINKS, lastLeaf.page(), "its next leaf should be " + leaf.page());
        }
        int previous = lastLeaf == null ? Pages.NONE : lastLeaf.page();
        if (leaf.previous() != previous && (lastLeaf != null || !skipped)) {
            audit.report(Invariant.LINKS, leaf.page(), "its previous leaf should be " + previous);
        }
        lastLeaf = leaf;
        found.leafPages++;
        found.rows += leaf.count();
        found.leafBytes += leaf.usedBytes();
        for (int i = 0; i < leaf.count(); i++) {
            claimOverflow(leaf, i);
        }
    }

    private void claimOverflow(Leaf leaf, int index) {
        try {
            for (int page : Overflow.chain(pages, leaf, index)) {
                audit.claim(page, "an overflow chain of " + name);
                found.overflowPages++;
            }
        } catch (CorruptException e) {
            audit.unreadable(e);
            skipped = true;
        }
    }
}
