package dev.rowan.tree;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;

/** A tree's totals, kept up to date by its writer and stored by whoever owns the tree. */
public final class TreeStats {
    long rows;
    long leafBytes;
    int leafPages = 1;
    int internalPages;
    int overflowPages;
    int height = 1;

    /** The largest cells that the tree has ever held: "half full" is to within one of them. */
    int widestLeafCell;

    int widestBranchCell;

    /** For a tree whose totals nobody stores: assumes the widest cells possible. */
    public static TreeStats untracked(int pageBytes) {
        TreeStats stats = new TreeStats();
        stats.widestLeafCell = Tree.maxLeafCellBytes(pageBytes);
        stats.widestBranchCell = Node.capacity(pageBytes) / 4;
        return stats;
    }

    public static TreeStats decode(ByteReader in) {
        TreeStats stats = new TreeStats();
        stats.rows = in.getLong();
        stats.leafBytes = in.getLong();
        stats.leafPages = in.getInt();
        stats.internalPages = in.getInt();
        stats.overflowPages = in.getInt();
        stats.height = in.getInt();
        stats.widestLeafCell = in.getInt();
        stats.widestBranchCell = in.getInt();
        return stats;
    }

    public ByteWriter encode(ByteWriter out) {
        out.putLong(rows).putLong(leafBytes);
        out.putInt(leafPages).putInt(internalPages).putInt(overflowPages).putInt(height);
        return out.putInt(widestLeafCell).putInt(widestBranchCell);
    }

    /** To the totals of a lone, empty leaf. */
    void reset() {
        rows = 0;
        leafBytes = 0;
        leafPages = 1;
        internalPages = 0;
        overflowPages = 0;
        height = 1;
    }

    public long rows() {
        return rows;
    }

    public int pages() {
        return leafPages + internalPages + overflowPages;
    }

    public int leafPages() {
        return leafPages;
    }

    public int internalPages() {
        return internalPages;
    }

    public int overflowPages() {
        return overflowPages;
    }

    public int height() {
        return height;
    }

    /** How full the leaves are, from 0 to 1, by bytes or by their cap, whichever is nearer. */
    public double fill(int pageBytes, Caps caps) {
        double byBytes = (double) leafBytes / Node.capacity(pageBytes);
        double byRows = caps.maxLeafRows() == Caps.UNLIMITED ? 0 : (double) rows / caps.maxLeafRows();
        return Math.max(byBytes, byRows) / leafPages;
    }

    @Override
    public String toString() {
        return rows + " rows in " + leafBytes + " bytes, " + leafPages + " leaf, " + internalPages + " internal and "
                + overflowPages + " overflow pages, height " + height;
    }
}
