package dev.rowan.feed;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;

/**
 * What one transaction did to one table.
 *
 * @param lastOrdinal that of its last change, or of its reset
 * @param draft what the pieces with its earlier changes are filed under, or {@link Draft#NONE}
 * @param tail its last {@link RawChange}s, one after another; for most transactions, all of them
 */
record Entry(Kind kind, long micros, int lastOrdinal, long draft, byte[] tail) {
    /** Each but the first is a reset, and outweighs those before it. Stored by position. */
    enum Kind {
        ROWS,
        TOO_MANY_ROWS,
        COLUMNS,
        ACCESS,
        /** A rename or a drop. */
        NAME;

        /** Whether the definition that the table had before is kept beside the entry. */
        boolean redefines() {
            return compareTo(COLUMNS) >= 0;
        }
    }

    private static final Kind[] KINDS = Kind.values();

    byte[] encode() {
        return new ByteWriter(tail.length + 24)
                .put(kind.ordinal())
                .putLong(micros)
                .putVarint(lastOrdinal)
                .putVarint(draft)
                .putSized(tail)
                .toArray();
    }

    static Entry decode(ByteReader in) {
        return new Entry(in.getChoice(KINDS), in.getLong(), in.getCount(), in.getVarint(), in.getSized());
    }
}
