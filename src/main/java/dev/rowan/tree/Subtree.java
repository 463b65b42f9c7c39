package dev.rowan.tree;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * A page with all that hangs from it, described well enough to list or free them without reading leaves that lead
 * nowhere. That makes dropping quick, and lets an index with a damaged leaf be dropped.
 *
 * @param height 1 for a leaf, and 0 for the rest of an overflow chain
 * @param overflows whether its leaves may have overflow chains
 */
public record Subtree(int page, int height, boolean overflows) {
    public static Subtree of(Tree tree, TreeStats stats) {
        return new Subtree(tree.root(), stats.height, stats.overflowPages > 0);
    }

    /** For a tree whose totals nobody keeps. */
    public static Subtree measure(Pages pages, Tree tree) {
        return new Subtree(tree.root(), tree.path(pages, new byte[0]).size(), true);
    }

    /** Frees up to so many pages from the top of a stack, leaving the rest on it. Damage loses what it hides. */
    public static void free(Transaction transaction, Deque<Subtree> stack, int mostPages) {
        for (int freed = 0; freed < mostPages && !stack.isEmpty(); freed++) {
            Subtree top = stack.pop();
            try {
                top.parts(transaction).forEach(stack::push);
            } catch (CorruptException e) {
                transaction.losePages(e);
            }
            transaction.free(top.page);
            transaction.trim();
        }
    }

    public void free(Transaction transaction) {
        free(transaction, new ArrayDeque<>(List.of(this)), Integer.MAX_VALUE);
    }

    /** Visits every page, but does not go past one for which the visitor returns false. */
    public void walk(Pages pages, IntPredicate visitor) {
        for (Deque<Subtree> stack = new ArrayDeque<>(List.of(this)); !stack.isEmpty(); ) {
            Subtree top = stack.pop();
            if (visitor.test(top.page)) {
                top.parts(pages).forEach(stack::push);
            }
        }
    }

    /** What the page leads to. They are freed last to first, so that the lowest pages are reused first. */
    List<Subtree> parts(Pages pages) {
        List<Subtree> parts = new ArrayList<>();
        if (height == 0) {
            addChain(parts, Overflow.next(pages, page));
        } else if (height > 1) {
            if (!(Node.read(pages, page) instanceof Branch branch)) {
                throw new CorruptException(page, "an internal node is expected here, but it is a leaf");
            }
            for (int i = 0; i <= branch.count(); i++) {
                parts.add(new Subtree(branch.child(i), height - 1, overflows));
            }
        } else if (overflows) {
            Leaf leaf = Leaf.read(pages, page);
            for (int i = 0; i < leaf.count(); i++) {
                addChain(parts, leaf.overflowPage(i));
            }
        }
        return parts;
    }

    private static void addChain(List<Subtree> parts, int first) {
        if (first != Pages.NONE) {
            parts.add(new Subtree(first, 0, true));
        }
    }

    public void encode(ByteWriter out) {
        out.putInt(page).put(height).putBoolean(overflows);
    }

    public static Subtree decode(ByteReader in) {
        return new Subtree(in.getInt(), in.get(), in.getBoolean());
    }
}
