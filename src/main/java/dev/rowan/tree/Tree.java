package dev.rowan.tree;

import dev.rowan.page.PageKind;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import java.util.ArrayList;
import java.util.List;

/**
 * What never changes about a tree.
 *
 * @param keyWidth the length of every key, or {@link #VARIABLE}
 */
public record Tree(int root, int keyWidth, Caps caps) {
    public static final int VARIABLE = 0;

    /** Deeper than any tree of 2^31 pages, so a longer descent has met a cycle. */
    static final int MAX_HEIGHT = 40;

    /** Makes an empty tree: one leaf, whose page stays the root for ever. */
    public static Tree create(Transaction transaction, int keyWidth, Caps caps) {
        int root = transaction.allocate();
        Node.format(transaction.edit(root), PageKind.LEAF, keyWidth);
        return new Tree(root, keyWidth, caps);
    }

    /** Four of the longest keys fit one node, so every split and merge has a solution. */
    public static int maxKeyBytes(int pageBytes) {
        return Node.capacity(pageBytes) / 4 - Node.MAX_CELL_OVERHEAD - Overflow.REFERENCE_BYTES;
    }

    /** A leaf cell longer than this continues in overflow pages. */
    static int maxLeafCellBytes(int pageBytes) {
        return Node.capacity(pageBytes) / 2;
    }

    /** The pages from the root down to the leaf where the key is or would be. */
    public List<Integer> path(Pages pages, byte[] key) {
        List<Integer> path = new ArrayList<>(List.of(root));
        for (Node node = Node.read(pages, root); node instanceof Branch branch; ) {
            node = branch.readChild(pages, branch.childIndex(key), path.size());
            path.add(node.page());
        }
        return path;
    }
}
