package dev.rowan.tree;

import dev.rowan.bytes.BigEndian;
import dev.rowan.page.CorruptException;
import dev.rowan.page.PageKind;
import dev.rowan.page.Pages;

/** An internal node. Each cell's payload is the child that holds the keys up to its own; the last child has no key. */
public final class Branch extends Node {
    static final int CHILD_BYTES = Integer.BYTES;

    Branch(int page, byte[] bytes) {
        super(page, bytes, true);
    }

    @Override
    public PageKind kind() {
        return PageKind.INTERNAL;
    }

    /** Indexes run from 0 to {@link #count()}, which is the rightmost child. */
    public int child(int index) {
        return BigEndian.getInt(bytes, childAt(index));
    }

    void setChild(int index, int page) {
        BigEndian.putInt(bytes, childAt(index), page);
    }

    /** The index of the child that the key belongs under. */
    int childIndex(byte[] key) {
        int index = search(key);
        return index < 0 ? ~index : index;
    }

    /** Steps down to a child, which is at the given depth. */
    public Node readChild(Pages pages, int index, int depth) {
        if (depth >= Tree.MAX_HEIGHT) {
            throw new CorruptException(page(), "it is part of a cycle");
        }
        return read(pages, child(index));
    }

    static byte[] payload(int child) {
        byte[] payload = new byte[CHILD_BYTES];
        BigEndian.putInt(payload, 0, child);
        return payload;
    }

    @Override
    boolean isPayload(int from, int to) {
        return to - from == CHILD_BYTES;
    }

    private int childAt(int index) {
        return index == count() ? RIGHT_LINK : payloadEnd(index) - CHILD_BYTES;
    }
}
