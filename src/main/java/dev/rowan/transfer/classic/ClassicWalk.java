package dev.rowan.transfer.classic;

import dev.rowan.transfer.TreeText;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One walk of a classic file's tree, which reports each broken rule and follows no pointer twice. */
final class ClassicWalk {
    private static final int MAX_PROBLEMS = 200;
    private static final int MAX_DEPTH = 64;
    private static final long NO_BOUND = 1L << Integer.SIZE;
    private static final int NONE = -1;

    private final ClassicReader file;
    private final ClassicLayout layout;
    private final @Nullable Consumer<String> dump;
    private final IntConsumer leaves;
    private final int pages;
    private final BitSet seen = new BitSet();
    private final List<String> problems = new ArrayList<>();
    private long rows;
    private int leafDepth = NONE;
    private int lastLeaf = NONE;
    private long lastLink;

    ClassicWalk(ClassicReader file, ClassicLayout layout, @Nullable Consumer<String> dump, IntConsumer leaves) {
        this.file = file;
        this.layout = layout;
        this.dump = dump;
        this.leaves = leaves;
        this.pages = (int) Math.min(Integer.MAX_VALUE, file.size() / ClassicLayout.PAGE_BYTES);
    }

    ClassicReader.Report run() {
        if (pages == 0 || file.size() % ClassicLayout.PAGE_BYTES != 0) {
            report(
                    pages,
                    "the file ends " + file.size() % ClassicLayout.PAGE_BYTES + " bytes into it; a page has "
                            + ClassicLayout.PAGE_BYTES);
        }
        if (dump != null) {
            dump.accept(TreeText.TITLE);
        }
        if (pages > 0) {
            visit(0, NONE, 0, NONE, NO_BOUND);
        }
        if (lastLink != 0) {
            report(lastLeaf, "it is the last leaf, but its next leaf is " + lastLink + " instead of 0");
        }
        for (int page = seen.nextClearBit(0);
                page < pages && problems.size() <= MAX_PROBLEMS;
                page = seen.nextClearBit(page + 1)) {
            report(page, "no node leads to it");
        }
        return new ClassicReader.Report(layout.label(), pages, rows, problems);
    }

    /** Keys must be above {@code low} and at most {@code high}. */
    private void visit(int page, int parent, int depth, long low, long high) {
        seen.set(page);
        byte[] node = file.page(page);
        byte type = node[ClassicLayout.TYPE];
        if (type != ClassicLayout.LEAF && type != ClassicLayout.INTERNAL) {
            report(page, "its type is " + (type & 0xFF) + ", neither 0 (internal) nor 1 (leaf)");
            return;
        }
        if (node[ClassicLayout.IS_ROOT] != (page == 0 ? 1 : 0)) {
            report(
                    page,
                    page == 0
                            ? "it is the root, but its root flag is not 1"
                            : "it is not the root, but its root flag is set");
        }
        if (page != 0 && layout.get(node, ClassicLayout.PARENT) != parent) {
            report(
                    page,
                    "its parent pointer is " + layout.get(node, ClassicLayout.PARENT) + ", but its parent is page "
                            + parent);
        }
        boolean leaf = type == ClassicLayout.LEAF;
        long count = layout.get(node, ClassicLayout.COUNT);
        int most = leaf ? ClassicLayout.MAX_CELLS : ClassicLayout.MAX_KEYS;
        if (count > most) {
            report(page, "it counts " + count + " keys, and at most " + most + " fit");
            return;
        }
        if (count == 0 && (page != 0 || !leaf)) {
            report(page, "it has no keys");
        }
        print(() -> TreeText.node(depth, leaf, (int) count));
        checkKeys(page, node, (int) count, low, high);
        if (leaf) {
            visitLeaf(page, node, (int) count, depth);
        } else {
            visitChildren(page, node, (int) count, depth, low, high);
        }
    }

    private void checkKeys(int page, byte[] node, int count, long low, long high) {
        for (int i = 0; i < count; i++) {
            long key = key(node, i);
            if (i > 0 && key <= key(node, i - 1)) {
                report(page, "its keys are out of order: " + key + " follows " + key(node, i - 1));
                return;
            }
            if (key <= low || key > high) {
                report(
                        page,
                        "key " + key + " is out of order: it lies "
                                + (key <= low ? "right of the separator " + low : "left of the separator " + high));
                return;
            }
        }
    }

    private void visitChildren(int page, byte[] node, int count, int depth, long low, long high) {
        for (int i = 0; i <= count; i++) {
            long child = layout.get(node, ClassicLayout.child(i, count));
            if (child >= pages) {
                report(page, "it points to page " + child + ", past the end of the file");
            } else if (seen.get((int) child)) {
                report(page, "it points to page " + child + ", which was reached already: a cycle, or a shared child");
            } else if (depth == MAX_DEPTH) {
                report(page, "the tree is more than " + MAX_DEPTH + " levels deep here");
            } else {
                visit(
                        (int) child,
                        page,
                        depth + 1,
                        i == 0 ? low : Math.max(low, key(node, i - 1)),
                        i == count ? high : Math.min(high, key(node, i)));
            }
            int index = i;
            if (i < count) {
                print(() -> TreeText.separator(depth, Long.toString(key(node, index))));
            }
        }
    }

    private void visitLeaf(int page, byte[] node, int count, int depth) {
        leafDepth = leafDepth == NONE ? depth : leafDepth;
        if (depth != leafDepth) {
            report(page, "this leaf is at depth " + depth + ", and the first at " + leafDepth);
        }
        if (layout.linksLeaves && lastLeaf != NONE && lastLink != page) {
            report(lastLeaf, "its next leaf is " + lastLink + ", but page " + page + " follows it in the tree");
        }
        lastLeaf = page;
        lastLink = layout.linksLeaves ? layout.get(node, ClassicLayout.LINK) : 0;
        for (int i = 0; i < count; i++) {
            long key = key(node, i);
            long id = layout.get(node, layout.cell(i) + ClassicLayout.ID);
            if (id != key) {
                report(page, "the cell with key " + key + " holds a row with id " + id);
            }
            print(() -> TreeText.row(depth, Long.toString(key)));
        }
        rows += count;
        leaves.accept(page);
    }

    private long key(byte[] node, int index) {
        return layout.get(
                node,
                node[ClassicLayout.TYPE] == ClassicLayout.LEAF ? layout.cell(index) : ClassicLayout.separator(index));
    }

    private void print(Supplier<String> line) {
        if (dump != null) {
            dump.accept(line.get());
        }
    }

    private void report(int page, String fault) {
        if (problems.size() <= MAX_PROBLEMS) {
            problems.add(problems.size() == MAX_PROBLEMS ? "and more" : "page " + page + ": " + fault);
        }
    }
}
