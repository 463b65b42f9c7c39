package dev.rowan.query;

import dev.rowan.page.Pages;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.Tree;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys of a tree that lie in some ranges, and in a window on them. */
final class TreeEntries implements Entries {
    private final Cursor cursor;
    private final List<Range> ranges;
    private final Range window;
    private final boolean descending;
    private int nextRange;
    private boolean inRange;

    /** Where the current range ends in the direction of the walk, or null if the tree does first. */
    private byte @Nullable [] end;

    private int leaf;
    private boolean leafIsInside;

    TreeEntries(Pages pages, Tree tree, List<Range> ranges, Range window, boolean descending) {
        this.cursor = new Cursor(pages, tree);
        this.ranges = ranges;
        this.window = window;
        this.descending = descending;
        int low = 0;
        for (int high = ranges.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            Range range = ranges.get(middle);
            boolean before = descending ? !window.isBelow(range) : range.isBelow(window);
            low = before ? middle + 1 : low;
            high = before ? high : middle;
        }
        this.nextRange = descending ? low - 1 : low;
    }

    Cursor cursor() {
        return cursor;
    }

    @Override
    public boolean next() {
        if (inRange && (descending ? cursor.previous() : cursor.next())) {
            if (cursor.page() != leaf) {
                enterLeaf();
            }
            if (leafIsInside || isInside(buffer(), length())) {
                return true;
            }
        }
        inRange = enterRange();
        return inRange;
    }

    @Override
    public byte[] buffer() {
        return cursor.keyBuffer();
    }

    @Override
    public int length() {
        return cursor.keyLength();
    }

    /** One look at a leaf's far end spares a long walk from reading every key. */
    private void enterLeaf() {
        leaf = cursor.page();
        if (end != null) {
            byte[] far = cursor.edgeKey(descending);
            leafIsInside = isInside(far, far.length);
        }
    }

    private boolean enterRange() {
        while (nextRange >= 0 && nextRange < ranges.size()) {
            Range range = window.intersect(ranges.get(nextRange));
            nextRange += descending ? -1 : 1;
            if (range.isEmpty() || !(descending ? cursor.seekBefore(range.high()) : cursor.seek(range.low()))) {
                nextRange = -1;
                return false;
            }
            end = descending ? range.low() : range.high();
            leaf = cursor.page();
            leafIsInside = end == null;
            if (isInside(buffer(), length())) {
                return true;
            }
        }
        return false;
    }

    private boolean isInside(byte[] key, int length) {
        return end == null || (Arrays.compareUnsigned(key, 0, length, end, 0, end.length) >= 0) == descending;
    }
}
