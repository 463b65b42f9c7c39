package dev.rowan.tree;

/**
 * When a node is too full or too empty, and where to cut cells in two. It moves no bytes.
 *
 * <p>A node's size depends on the prefix that its keys share, so the least that it may hold is set by weight, which
 * does not. That makes two nodes always enough: move cells to the lighter side until it has the least weight, and it
 * fits because that is under half a page, while the other side fits because it only shrank.
 */
final class Policy {
    static final int NO_CUT = -1;

    private final Caps caps;
    private final TreeStats stats;
    private final int capacity;

    Policy(Caps caps, TreeStats stats, int pageBytes) {
        this.caps = caps;
        this.stats = stats;
        this.capacity = Node.capacity(pageBytes);
    }

    int maxCells(boolean leaf) {
        return leaf ? caps.maxLeafRows() : caps.maxInternalKeys();
    }

    boolean fits(Cells cells) {
        return fits(cells, 0, cells.count());
    }

    /** A capped tree splits evenly, as the textbooks do. Any other keeps its pages as full as it can. */
    boolean packs() {
        return !caps.any();
    }

    /** Whether moving rows to this sibling puts off a split for long enough to pay. */
    boolean isWorthSharing(Node sibling) {
        return sibling.freeBytes() >= capacity / 8;
    }

    boolean isUnderfull(Node node, boolean rightEdge) {
        if (packs() && rightEdge) {
            return node.count() == 0;
        }
        return node.count() < minCells(node instanceof Leaf) && node.usedBytes() < capacity / 2;
    }

    /** What every node keeps, other than the root and the right edge of an uncapped tree. */
    boolean isHalfFull(boolean leaf, int count, int weight) {
        int widestCell = leaf ? stats.widestLeafCell : stats.widestBranchCell;
        return count > 0 && (count >= minCells(leaf) || weight + widestCell >= capacity / 2);
    }

    /** Whether two siblings' cells are enough for both, so that one can borrow instead of merging. */
    boolean canSpare(Cells both) {
        return !fits(both) || isEnoughByCount(both);
    }

    boolean needsOverTwoPages(Cells cells) {
        return cells.bytes(0, cells.count()) > 2 * capacity;
    }

    /** Leaves the left node as full as it can be. */
    int appendCut(Cells cells) {
        return cells.count() - (cells.areLeaves() ? 1 : 2);
    }

    /** The most cells that fit the left node, of leaves' cells that do not all fit. */
    int fullestCut(Cells cells) {
        int low = 1;
        for (int high = cells.count() - 1; low < high; ) {
            int middle = (low + high + 1) >>> 1;
            if (fits(cells, 0, middle)) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    /** How many cells the left node should get, or {@link #NO_CUT} if no two nodes can hold them. */
    int evenCut(Cells cells) {
        // The odd row stays on the left, and the odd child goes right.
        int byCount = cells.areLeaves() ? (cells.count() + 1) / 2 : (cells.count() - 1) / 2;
        if (isEnoughByCount(cells) && isSound(cells, byCount)) {
            return byCount;
        }
        int byBytes = balancedCut(cells);
        for (int distance = 0; distance < cells.count(); distance++) {
            if (isSound(cells, byBytes - distance)) {
                return byBytes - distance;
            }
            if (isSound(cells, byBytes + distance)) {
                return byBytes + distance;
            }
        }
        return NO_CUT;
    }

    /** The left side only grows with the cut and the right only shrinks, so a binary search finds where they meet. */
    private static int balancedCut(Cells cells) {
        int low = 1;
        for (int high = cells.count() - 1; low < high; ) {
            int middle = (low + high) >>> 1;
            if (surplus(cells, middle) < 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low > 1 && -surplus(cells, low - 1) < surplus(cells, low) ? low - 1 : low;
    }

    private static int surplus(Cells cells, int cut) {
        return cells.bytes(0, cut) - cells.bytes(cells.rightStart(cut), cells.count());
    }

    private boolean isSound(Cells cells, int cut) {
        int right = cells.rightStart(cut);
        return cut > 0 && right < cells.count() && isSound(cells, 0, cut) && isSound(cells, right, cells.count());
    }

    private boolean isSound(Cells cells, int from, int to) {
        return isHalfFull(cells.areLeaves(), to - from, cells.weight(from, to)) && fits(cells, from, to);
    }

    private boolean fits(Cells cells, int from, int to) {
        return to - from <= maxCells(cells.areLeaves()) && cells.bytes(from, to) <= capacity;
    }

    private boolean isEnoughByCount(Cells cells) {
        return (cells.count() - cells.rightStart(0)) / 2 >= minCells(cells.areLeaves());
    }

    /** Half the cap in rows, or in children, rounded up. */
    private int minCells(boolean leaf) {
        return leaf ? caps.maxLeafRows() - caps.maxLeafRows() / 2 : caps.maxInternalKeys() / 2;
    }
}
