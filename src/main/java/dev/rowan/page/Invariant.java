package dev.rowan.page;

import java.util.Locale;

/** What the checker verifies. Its reports cite these, and docs/format.md states each under the same number. */
public enum Invariant {
    /** Every page passes its checksum and is well formed. */
    INTEGRITY,
    /** Every page belongs to exactly one of: the header, a tree, an overflow chain, the free list. */
    OWNERSHIP,
    /** A node's keys ascend strictly. */
    ORDER,
    /** The keys left of a separator are at most it, and those right of it are greater. */
    SEPARATORS,
    /** All of a tree's leaves are at one depth. */
    DEPTH,
    /** No node is over its cap, and none but the root or the right edge of an uncapped tree is under half full. */
    FILL,
    /** The leaves are linked both ways, in key order. */
    LINKS,
    /** The kept counts of rows and pages are the true ones. */
    COUNTS,
    /** Every row fits its table's definition. */
    ROWS,
    /** An index has exactly one entry for each row, and a unique index has no two alike. */
    INDEXES,
    /** Every row that refers to another finds it. */
    REFERENCES,
    /** A table has a feed if it records its changes, and every kept change can be read. */
    CHANGES,
    /** Every key is found by the digest of its secret, and nothing else is. */
    KEYS;

    @Override
    public String toString() {
        return "I" + (ordinal() + 1) + " " + name().toLowerCase(Locale.ROOT);
    }
}
