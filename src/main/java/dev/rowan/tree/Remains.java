package dev.rowan.tree;

import dev.rowan.page.CorruptException;
import dev.rowan.page.Pages;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what is left of a damaged tree, in key order. It goes down from the root, and past a damaged node along the links
 * of sound leaves. So it meets only pages that the tree still has, and never a freed one with rows that were deleted.
 */
public final class Remains {
    /** Hears the rows and the losses, in key order. */
    public interface Finder {
        void found(byte[] key, byte[] value);

        /** The key's value is on a damaged page. */
        void lost(byte[] key);

        /** Whatever lay between two keys is gone. Null is an end of the tree. */
        void lostBetween(byte @Nullable [] after, byte @Nullable [] before);
    }

    private final Pages pages;
    private final Tree tree;
    private final Finder finder;
    private @Nullable Leaf lastLeaf;
    private byte @Nullable [] lastKey;
    private boolean skipped;

    private Remains(Pages pages, Tree tree, Finder finder) {
        this.pages = pages;
        this.tree = tree;
        this.finder = finder;
    }

    /** @param strays the pages that can only be this tree's, asked for if no leaf can be reached from the root */
    public static void read(Pages pages, Tree tree, Supplier<IntStream> strays, Finder finder) {
        Remains remains = new Remains(pages, tree, finder);
        remains.visit(tree.root(), 1);
        if (remains.lastLeaf == null) {
            strays.get()
                    .mapToObj(remains::leafAt)
                    .filter(leaf -> leaf != null && leaf.previous() == Pages.NONE)
                    .findFirst()
                    .ifPresent(remains::emit);
        }
        remains.bridgeTo(null);
    }

    private void visit(int page, int depth) {
        Node node = depth > Tree.MAX_HEIGHT ? null : nodeAt(page);
        if (node instanceof Branch branch) {
            for (int i = 0; i <= branch.count(); i++) {
                visit(branch.child(i), depth + 1);
            }
        } else if (node instanceof Leaf leaf && (page == tree.root() || liesBefore(leaf, null))) {
            bridgeTo(leaf);
            emit(leaf);
        } else {
            skipped = true;
        }
    }

    /** Works into what has been skipped from both its ends. Without a leaf, that reaches to the end of the tree. */
    private void bridgeTo(@Nullable Leaf next) {
        if (!skipped) {
            return;
        }
        skipped = false;
        byte[] limit = next == null ? null : next.key(0);
        for (Leaf leaf; lastLeaf != null && (leaf = leafAt(lastLeaf.next())) != null && liesBefore(leaf, limit); ) {
            emit(leaf);
        }
        Deque<Integer> behind = new ArrayDeque<>();
        Leaf first = next;
        for (Leaf leaf;
                first != null && (leaf = leafAt(first.previous())) != null && liesBefore(leaf, limit);
                first = leaf) {
            behind.push(leaf.page());
            limit = leaf.key(0);
        }
        boolean joined = lastLeaf != null
                ? lastLeaf.next() == (first == null ? Pages.NONE : first.page())
                : first != null && first.previous() == Pages.NONE;
        if (!joined) {
            finder.lostBetween(lastKey, limit);
        }
        behind.forEach(page -> emit(Leaf.read(pages, page)));
    }

    /** Whether its keys are after the last that was met, and before a limit if there is one. */
    private boolean liesBefore(Leaf leaf, byte @Nullable [] limit) {
        return leaf.count() > 0
                && (lastKey == null || Arrays.compareUnsigned(leaf.key(0), lastKey) > 0)
                && (limit == null || Arrays.compareUnsigned(leaf.key(leaf.count() - 1), limit) < 0);
    }

    private void emit(Leaf leaf) {
        lastLeaf = leaf;
        for (int i = 0; i < leaf.count(); i++) {
            byte[] key = leaf.key(i);
            byte[] value;
            lastKey = key;
            try {
                value = leaf.value(pages, i);
            } catch (CorruptException e) {
                finder.lost(key);
                continue;
            }
            finder.found(key, value);
        }
    }

    private @Nullable Leaf leafAt(int page) {
        return page != Pages.NONE && nodeAt(page) instanceof Leaf leaf ? leaf : null;
    }

    private @Nullable Node nodeAt(int page) {
        try {
            Node node = Node.read(pages, page);
            node.requireWellFormed();
            return node.keyWidth() == tree.keyWidth() ? node : null;
        } catch (CorruptException e) {
            return null;
        }
    }
}
