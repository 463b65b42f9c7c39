package dev.rowan.transfer;

/** The lines of a tree's text dump, as the classic tutorial prints them. The root is at depth 0. */
public final class TreeText {
    public static final String TITLE = "Tree:\n";

    private TreeText() {}

    public static String node(int depth, boolean leaf, int keys) {
        return line(depth, (leaf ? "leaf" : "internal") + " (size " + keys + ")");
    }

    /** A key of the leaf at the depth. */
    public static String row(int depth, String key) {
        return line(depth + 1, key);
    }

    /** A key of the internal node at the depth. */
    public static String separator(int depth, String key) {
        return line(depth + 1, "key " + key);
    }

    /** A child that the dump does not go into. */
    public static String unopened(int depth, int page) {
        return line(depth, "page " + page + " (not shown)");
    }

    private static String line(int depth, String text) {
        return "  ".repeat(depth) + "- " + text + "\n";
    }
}
