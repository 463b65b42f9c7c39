package dev.rowan.transfer.classic;

import dev.rowan.bytes.BigEndian;
import java.nio.ByteOrder;

/** Where things are in a page of a classic teaching file. docs/import-export.md has the table. */
enum ClassicLayout {
    TUTORIAL("tutorial", ByteOrder.LITTLE_ENDIAN, true, 33, 256),
    EARLY_TUTORIAL("early tutorial", ByteOrder.LITTLE_ENDIAN, false, 33, 256),
    COURSE("course", ByteOrder.BIG_ENDIAN, false, 32, 255);

    static final int PAGE_BYTES = 4096;
    static final byte INTERNAL = 0;
    static final byte LEAF = 1;
    static final int MAX_KEYS = 510;
    static final int MAX_CELLS = 13;

    static final int TYPE = 0;
    static final int IS_ROOT = TYPE + 1;
    static final int PARENT = IS_ROOT + 1;
    static final int COUNT = PARENT + Integer.BYTES;

    /** An internal node's rightmost child, or a linked leaf's next leaf. */
    static final int LINK = COUNT + Integer.BYTES;

    private static final int PAIRS = LINK + Integer.BYTES;

    /** From the start of a cell, which is its key. */
    static final int ID = Integer.BYTES;

    static final int USERNAME = ID + Integer.BYTES;

    private final String label;
    private final boolean bigEndian;
    final boolean linksLeaves;
    final int usernameBytes;
    final int emailBytes;

    ClassicLayout(String label, ByteOrder order, boolean linksLeaves, int usernameBytes, int emailBytes) {
        this.label = label;
        this.bigEndian = order.equals(ByteOrder.BIG_ENDIAN);
        this.linksLeaves = linksLeaves;
        this.usernameBytes = usernameBytes;
        this.emailBytes = emailBytes;
    }

    String label() {
        return label;
    }

    long get(byte[] page, int at) {
        int value = BigEndian.getInt(page, at);
        return Integer.toUnsignedLong(bigEndian ? value : Integer.reverseBytes(value));
    }

    void put(byte[] page, int at, long value) {
        BigEndian.putInt(page, at, bigEndian ? (int) value : Integer.reverseBytes((int) value));
    }

    int cell(int index) {
        return (linksLeaves ? PAIRS : LINK) + index * (USERNAME + usernameBytes + emailBytes);
    }

    int email(int index) {
        return cell(index) + USERNAME + usernameBytes;
    }

    /** Of an internal node with so many keys. */
    static int child(int index, int keys) {
        return index == keys ? LINK : PAIRS + index * 2 * Integer.BYTES;
    }

    static int separator(int index) {
        return PAIRS + index * 2 * Integer.BYTES + Integer.BYTES;
    }

    /** Text ends at its first NUL, or with its field. */
    static int textEnd(byte[] page, int at, int fieldBytes) {
        int end = at;
        while (end < at + fieldBytes && page[end] != 0) {
            end++;
        }
        return end;
    }
}
