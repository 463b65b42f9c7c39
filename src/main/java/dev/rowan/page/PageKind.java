package dev.rowan.page;

import org.jspecify.annotations.Nullable;

/** What a page holds. Every page starts with a checksum and then its kind. */
public enum PageKind {
    HEADER,
    LEAF,
    INTERNAL,
    OVERFLOW,
    /** A page that lists free pages. Those it lists keep whatever kind they had. */
    FREE;

    static final int OFFSET = Checksum.BYTES;

    /** Where the part that differs by kind begins. One byte after the kind is reserved. */
    public static final int BODY = OFFSET + 2;

    private static final PageKind[] ALL = values();

    /** Null for a byte that is no kind. Codes start at 1, so a page of zeros has none. */
    public static @Nullable PageKind of(byte[] page) {
        int code = page[OFFSET];
        return code >= 1 && code <= ALL.length ? ALL[code - 1] : null;
    }

    public boolean marks(byte[] page) {
        return page[OFFSET] == ordinal() + 1;
    }

    public void mark(byte[] page) {
        page[OFFSET] = (byte) (ordinal() + 1);
    }
}
