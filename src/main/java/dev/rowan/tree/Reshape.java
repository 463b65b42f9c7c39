package dev.rowan.tree;

/** A change of a tree's shape, reported for metrics and so that tests can show which branches they reach. */
public enum Reshape {
    LEAF_SPLIT,
    INTERNAL_SPLIT,
    ROOT_SPLIT,
    /** A split at the right edge, which leaves the old page full. */
    APPEND_SPLIT,
    /** A full leaf moved rows to a sibling instead of splitting. */
    LEAF_SHARE,
    LEAF_BORROW_LEFT,
    LEAF_BORROW_RIGHT,
    INTERNAL_BORROW_LEFT,
    INTERNAL_BORROW_RIGHT,
    LEAF_MERGE,
    INTERNAL_MERGE,
    ROOT_SHRINK,
    /** A new key cost a node its shared prefix, so that under the shorter one its cells would fill over two pages. */
    PREFIX_LOST,
    /** A borrow gave the parent a longer separator, and the parent split. */
    SEPARATOR_SPLIT,
    /** Two internal nodes would fit one page, but not with their separator. */
    SEPARATOR_BLOCKS_MERGE,
    /** An underfull node could neither borrow nor merge. */
    LEFT_UNDERFULL
}
