package dev.rowan.tree;

import dev.rowan.page.Pages;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How a tree's rows are spread over the keys from a low one up to a high one, which is null for no limit. It is read off
 * the nodes at the two ends, so it needs no statistics and is never stale.
 */
public final class Spread {
    private Spread() {}

    /** Exact for rows on two neighbouring leaves. The nodes between the ends are taken to be as full as those. */
    public static long estimateRows(Pages pages, Tree tree, byte[] low, byte @Nullable [] high) {
        Node left = Node.read(pages, tree.root());
        Node right = left;
        long between = 0;
        for (int depth = 1; ; depth++) {
            int from = indexOf(left, low);
            int to = indexOf(right, high);
            int extra = left instanceof Branch ? 1 : 0;
            between = left.page() == right.page()
                    ? Math.max(0, to - from - extra)
                    : between * (Math.max(left.count(), right.count()) + extra) + left.count() - from + to;
            if (!(left instanceof Branch leftBranch && right instanceof Branch rightBranch)) {
                return between;
            }
            left = leftBranch.readChild(pages, from, depth);
            right = rightBranch.readChild(pages, to, depth);
        }
    }

    /** Ascending keys that cut the rows into at most so many parts of about one size. */
    public static List<byte[]> dividers(Pages pages, Tree tree, byte[] low, byte @Nullable [] high, int parts) {
        List<byte[]> keys = new ArrayList<>();
        List<Node> level = List.of(Node.read(pages, tree.root()));
        for (int depth = 1; level.get(0) instanceof Branch; depth++) {
            keys.clear();
            for (Node node : level) {
                IntStream.range(indexOf(node, low), indexOf(node, high)).forEach(index -> keys.add(node.key(index)));
            }
            if (keys.size() >= parts) {
                break;
            }
            List<Node> children = new ArrayList<>();
            for (Node node : level) {
                for (int index = indexOf(node, low);
                        node instanceof Branch branch && index <= indexOf(node, high);
                        index++) {
                    children.add(branch.readChild(pages, index, depth));
                }
            }
            level = children;
        }
        return keys.size() < parts
                ? keys
                : IntStream.range(1, parts)
                        .mapToObj(part -> keys.get(part * keys.size() / parts))
                        .toList();
    }

    private static int indexOf(Node node, byte @Nullable [] key) {
        int index = key == null ? node.count() : node.search(key);
        return index < 0 ? ~index : index;
    }
}
