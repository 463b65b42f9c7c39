package dev.rowan.tree;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;

/** Copies a tree into another file, for compaction. */
public final class TreeCopy {
    private final Pages source;
    private final Transaction target;
    private int lastLeaf = Pages.NONE;

    private TreeCopy(Pages source, Transaction target) {
        this.source = source;
        this.target = target;
    }

    /**
     * Fills an empty tree and returns its totals. An uncapped tree is packed. A capped one keeps its shape, which is
     * what its owner wants to look at, and which ascending inserts would leave only half full.
     */
    public static TreeStats copy(Pages source, Tree from, TreeStats stats, Transaction target, Tree to) {
        if (from.caps().any()) {
            new TreeCopy(source, target).copyNode(Node.read(source, from.root()), to.root(), 1);
            return stats;
        }
        TreeWriter writer = new TreeWriter(target, to, new TreeStats(), reshape -> {});
        Cursor rows = new Cursor(source, from);
        for (boolean more = rows.first(); more; more = rows.next()) {
            writer.insert(rows.copyKey(), rows.copyValue());
        }
        return writer.stats();
    }

    private void copyNode(Node node, int page, int depth) {
        Node copy = node.copy();
        if (node instanceof Branch branch) {
            for (int i = 0; i <= branch.count(); i++) {
                int child = target.allocate();
                copyNode(branch.readChild(source, i, depth), child, depth + 1);
                ((Branch) copy).setChild(i, child);
            }
        } else {
            relink((Leaf) copy, page);
        }
        System.arraycopy(copy.bytes, 0, target.edit(page), 0, copy.bytes.length);
        target.trim();
    }

    private void relink(Leaf leaf, int page) {
        leaf.setPrevious(lastLeaf);
        if (lastLeaf != Pages.NONE) {
            Leaf.of(lastLeaf, target.edit(lastLeaf)).setNext(page);
        }
        lastLeaf = page;
        for (int i = 0; i < leaf.count(); i++) {
            if (leaf.overflowPage(i) != Pages.NONE) {
                int at = leaf.payloadAt(i);
                ByteWriter payload = new ByteWriter();
                Overflow.write(target, leaf.value(source, i), payload, leaf.payloadEnd(i) - at);
                System.arraycopy(payload.array(), 0, leaf.bytes, at, payload.size());
                target.trim();
            }
        }
    }
}
