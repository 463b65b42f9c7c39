package dev.rowan.tree;

import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Moves pages from the end of the file into free pages before it, so that the end can be cut off. A page must move if
 * it lies past the size that the file would have without free pages.
 */
public final class Mover implements AutoCloseable {
    private final Transaction transaction;
    private final int limit;
    private final List<Integer> vacated = new ArrayList<>();
    private int workLeft;

    /** Every key before this has its pages in place. */
    private byte[] position = {};

    /** It stops after about so much work, counted in pages, but never before it has made some headway. */
    public Mover(Transaction transaction, int work) {
        this.transaction = transaction;
        this.limit = transaction.space().pages() - transaction.space().freePages();
        this.workLeft = work;
    }

    /** Returns the tree, with its root moved if that was due. */
    public Tree moveRoot(Tree tree) {
        return new Tree(move(tree.root()), tree.keyWidth(), tree.caps());
    }

    /** Moves what is below the root, from a key on. Returns the key to go on from, or null at the end. */
    public byte @Nullable [] moveBelow(Subtree tree, byte[] from) {
        position = from;
        return visit(tree.page(), tree.height(), tree.overflows()) ? null : position;
    }

    /** The vacated pages go to the bottom of the free list, where no writer takes them while lower ones are left. */
    @Override
    public void close() {
        transaction.freeLast(vacated);
    }

    /** Returns false if it stopped early. */
    private boolean visit(int page, int height, boolean overflows) {
        if (height == 1) {
            return !overflows || visitChains(page);
        }
        Branch branch = (Branch) Node.read(transaction, page).copy();
        for (int i = branch.childIndex(position); i <= branch.count(); i++) {
            int child = move(branch.child(i));
            if (child != branch.child(i)) {
                ((Branch) Node.of(page, transaction.edit(page))).setChild(i, child);
                if (height == 2) {
                    relink(child);
                }
            }
            transaction.trim();
            if (!visit(child, height - 1, overflows) || (i < branch.count() && isDoneAfter(branch, i))) {
                return false;
            }
        }
        return true;
    }

    private boolean visitChains(int page) {
        Leaf leaf = (Leaf) Leaf.read(transaction, page).copy();
        int found = leaf.search(position);
        for (int i = found < 0 ? ~found : found; i < leaf.count(); i++) {
            int previous = Pages.NONE;
            for (int link : Overflow.chain(transaction, leaf, i)) {
                int moved = move(link);
                if (moved != link && previous == Pages.NONE) {
                    Overflow.setFirstPage(transaction.edit(page), leaf.payloadAt(i), moved);
                } else if (moved != link) {
                    Overflow.setNext(transaction.edit(previous), moved);
                }
                previous = moved;
                workLeft--;
                transaction.trim();
            }
            if (previous != Pages.NONE && isDoneAfter(leaf, i)) {
                return false;
            }
        }
        return true;
    }

    private boolean isDoneAfter(Node node, int index) {
        byte[] key = node.key(index);
        position = Arrays.copyOf(key, key.length + 1);
        return --workLeft <= 0;
    }

    private void relink(int page) {
        Leaf leaf = Leaf.read(transaction, page);
        if (leaf.previous() != Pages.NONE) {
            Leaf.of(leaf.previous(), transaction.edit(leaf.previous())).setNext(page);
        }
        if (leaf.next() != Pages.NONE) {
            Leaf.of(leaf.next(), transaction.edit(leaf.next())).setPrevious(page);
        }
    }

    /** Other writers may have freed high pages since the list was sorted; those are passed over. */
    private int move(int page) {
        while (page >= limit && transaction.space().freePages() > 0) {
            int target = transaction.allocate();
            if (target < limit) {
                byte[] image = transaction.read(page);
                System.arraycopy(image, 0, transaction.edit(target), 0, image.length);
                vacated.add(page);
                return target;
            }
            vacated.add(target);
            transaction.trim();
        }
        return page;
    }
}
