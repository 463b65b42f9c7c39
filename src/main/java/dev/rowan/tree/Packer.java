package dev.rowan.tree;

import dev.rowan.page.Pages;
import org.jspecify.annotations.Nullable;

/** Fills a tree's leaves in place, from left to right, each with rows of the next. */
final class Packer {
    private final Nodes nodes;
    private final Policy policy;
    private final Descent descent;
    private final Split split;
    private final Rebalance rebalance;

    Packer(Nodes nodes, Policy policy, Descent descent, Split split, Rebalance rebalance) {
        this.nodes = nodes;
        this.policy = policy;
        this.descent = descent;
        this.split = split;
        this.rebalance = rebalance;
    }

    /**
     * Fills the leaf of the current descent, and returns a key of the leaf to fill next, or null after the last. That
     * leaf may be left under half full, so it must be filled or rebalanced in its turn.
     */
    byte @Nullable [] fill(Leaf leaf) {
        int level = descent.leafLevel();
        if (leaf.next() == Pages.NONE) {
            return null;
        }
        Node right = nodes.read(leaf.next());
        Branch parent = (Branch) nodes.read(descent.page(level - 1));
        int position = descent.position(level);
        if (position == parent.count() || !policy.isWorthSharing(leaf)) {
            byte[] next = right.key(0);
            rebalance.from(level);
            return next;
        }
        Cells both = Cells.of(leaf).followedBy(Cells.of(right), parent, position);
        if (policy.fits(both)) {
            byte[] same = leaf.key(0);
            rebalance.merge(level, position, both);
            rebalance.from(level - 1);
            return same;
        }
        nodes.note(Reshape.LEAF_BORROW_RIGHT);
        int cut = policy.fullestCut(both);
        byte[] next = right.key(cut - leaf.count());
        if (cut > leaf.count() && split.redistribute(level, position, both, cut) != Split.Result.SPLIT) {
            rebalance.from(level - 1);
        }
        return next;
    }
}
