package dev.rowan.tree;

import dev.rowan.page.CorruptException;
import dev.rowan.page.Pages;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what is left of a damaged tree, in key order. It goes down from the root, and past a damaged node along the links
 * of sound leaves. So it meets only pages that the tree still has, and never a freed one with rows that were deleted.
 * Leaves that no link leads to are for its caller to find.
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

    /** What is missing of a tree lies between two keys. Null is an end of the tree. */
    public record Gap(byte @Nullable [] after, byte @Nullable [] before) {}

    private final Pages pages;
    private final Tree tree;
    private final Supplier<IntStream> strays;
    private final Consumer<Leaf> leaves;
    private final Consumer<Gap> gaps;
    private PrimitiveIterator.@Nullable OfInt unusedStrays;
    private @Nullable Leaf nextStray;
    private @Nullable Leaf lastLeaf;
    private byte @Nullable [] lastKey;
    private boolean skipped;

    private Remains(Pages pages, Tree tree, Supplier<IntStream> strays, Consumer<Leaf> leaves, Consumer<Gap> gaps) {
        this.pages = pages;
        this.tree = tree;
        this.strays = strays;
        this.leaves = leaves;
        this.gaps = gaps;
    }

    /** @param strays the pages of this tree's {@link Stray} leaves in key order, asked for only if it is damaged */
    public static void read(Pages pages, Tree tree, Supplier<IntStream> strays, Finder finder) {
        new Remains(
                        pages,
                        tree,
                        strays,
                        leaf -> readRows(pages, leaf, finder),
                        gap -> finder.lostBetween(gap.after, gap.before))
                .run();
    }

    /** As {@link #read}, but tells only the page of each leaf, and returns where others are missing. */
    public static List<Gap> survey(Pages pages, Tree tree, Supplier<IntStream> strays, IntConsumer reached) {
        List<Gap> gaps = new ArrayList<>();
        new Remains(pages, tree, strays, leaf -> reached.accept(leaf.page()), gaps::add).run();
        return gaps;
    }

    private void run() {
        visit(tree.root(), 1);
        bridgeTo(null);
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

    /** Crosses what has been skipped, from one stray to the next. Without a leaf, that reaches to the end of the tree. */
    private void bridgeTo(@Nullable Leaf next) {
        if (!skipped) {
            return;
        }
        skipped = false;
        for (Leaf stray; (stray = takeStrayBefore(next)) != null; emit(stray)) {
            followLinksTo(stray);
        }
        followLinksTo(next);
    }

    private @Nullable Leaf takeStrayBefore(@Nullable Leaf next) {
        unusedStrays = unusedStrays == null ? strays.get().iterator() : unusedStrays;
        while (nextStray == null || !liesBefore(nextStray, null)) {
            if (!unusedStrays.hasNext()) {
                return null;
            }
            nextStray = leafAt(unusedStrays.nextInt());
        }
        return liesBefore(nextStray, next == null ? null : next.key(0)) ? nextStray : null;
    }

    /** Works into a stretch from both its ends. */
    private void followLinksTo(@Nullable Leaf next) {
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
            gaps.accept(new Gap(lastKey, limit));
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
        lastKey = leaf.count() == 0 ? lastKey : leaf.key(leaf.count() - 1);
        leaves.accept(leaf);
    }

    private static void readRows(Pages pages, Leaf leaf, Finder finder) {
        for (int i = 0; i < leaf.count(); i++) {
            byte[] key = leaf.key(i);
            byte[] value;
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
        Node node = soundNodeAt(pages, page);
        return node != null && node.keyWidth() == tree.keyWidth() ? node : null;
    }

    static @Nullable Node soundNodeAt(Pages pages, int page) {
        try {
            Node node = Node.read(pages, page);
            node.requireWellFormed();
            return node;
        } catch (CorruptException e) {
            return null;
        }
    }
}
