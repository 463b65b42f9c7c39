package dev.rowan.tree;

import dev.rowan.page.CorruptException;
import dev.rowan.page.Pages;
import java.util.Arrays;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A sound leaf that no root or link leads to. A leaf does not name its tree, so only what it holds can tell whose it is. */
public final class Stray {
    private final Pages pages;
    private final Leaf leaf;

    private Stray(Pages pages, Leaf leaf) {
        this.pages = pages;
        this.leaf = leaf;
    }

    /** Null if the page is damaged, or is no leaf with rows. */
    public static @Nullable Stray at(Pages pages, int page) {
        return Remains.soundNodeAt(pages, page) instanceof Leaf leaf && leaf.count() > 0
                ? new Stray(pages, leaf)
                : null;
    }

    public byte[] firstKey() {
        return leaf.key(0);
    }

    public boolean wouldFill(Tree tree, Remains.Gap gap) {
        return leaf.keyWidth() == tree.keyWidth()
                && (gap.after() == null || Arrays.compareUnsigned(firstKey(), gap.after()) > 0)
                && (gap.before() == null || Arrays.compareUnsigned(leaf.key(leaf.count() - 1), gap.before()) < 0);
    }

    /** Whether each key passes the test with its value. A value on a damaged page says nothing either way. */
    public boolean allMatch(BiPredicate<byte[], byte[]> test) {
        return IntStream.range(0, leaf.count()).allMatch(cell -> {
            try {
                return test.test(leaf.key(cell), leaf.value(pages, cell));
            } catch (CorruptException e) {
                return true;
            }
        });
    }
}
