package dev.rowan.table;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;

/**
 * The slots of the columns outside the key, in order. Each is a varint and what it announces: a run of slots left out, a
 * null, or a value's length. Slots past the end take nothing, and stand for their column's backfill or else for null,
 * which is why adding a column rewrites no row. A dropped column keeps its slot, and new values leave it out.
 */
final class ValueCodec {
    private static final int PAST_END = -1;
    private static final int SKIP = 0;
    private static final int NULL = 1;
    private static final int LENGTH_BIAS = 2;

    /** A run of this length, which only a command has, says that the next value is provisional. */
    private static final int PROVISIONAL = 0;

    private ValueCodec() {}

    /** A patch keeps an explicit null apart from a column left out; a stored row takes the shortest spelling. */
    static ByteWriter encode(Row row, boolean patch, ByteWriter out) {
        int[] slots = row.schema().slots;
        boolean backfilled = !patch && row.schema().isBackfilled;
        int count = backfilled ? slotsToSpell(row) : slots.length;
        int skipped = 0;
        for (int slot = 0; slot < count; slot++) {
            int column = slots[slot];
            if (column == Schema.NO_COLUMN || (patch ? !row.isGiven(column) : row.isNull(column))) {
                skipped++;
                continue;
            }
            skip(skipped, patch, out);
            skipped = 0;
            if (row.isProvisional(column)) {
                out.put(SKIP).put(PROVISIONAL);
            }
            if (row.isNull(column)) {
                out.put(NULL);
            } else if (row.type(column).isBytes()) {
                out.putVarint((long) row.length(column) + LENGTH_BIAS);
                out.put(row.array(column), row.offset(column), row.length(column));
            } else {
                encodeNumber(compact(row.type(column), row.number(column)), out);
            }
        }
        skip(backfilled ? skipped : 0, false, out);
        return out;
    }

    /** Columns that the bytes leave out become absent, or get their backfill. */
    static void decode(Row row, byte[] bytes, int from, int end) {
        decode(row, bytes, from, end, false, true);
    }

    /** Columns that the patch leaves out stay as they are, and in a stored row so do those that it only provides for. */
    static void overlay(Row row, byte[] patch, boolean isNew) {
        decode(row, patch, 0, patch.length, true, isNew);
    }

    private static void decode(Row row, byte[] bytes, int from, int end, boolean patch, boolean takesProvisional) {
        ByteReader in = new ByteReader(bytes, from, end - from);
        int skipping = 0;
        for (int column : row.schema().slots) {
            int header = SKIP;
            boolean provisional = false;
            if (skipping > 0) {
                skipping--;
            } else if (!in.hasMore()) {
                header = PAST_END;
            } else if ((header = in.getCount()) == SKIP) {
                provisional = in.skipIf(PROVISIONAL);
                header = provisional ? in.getCount() : SKIP;
                skipping = provisional ? 0 : in.getCount() - 1;
            }
            int at = in.skip(Math.max(0, header - LENGTH_BIAS));
            if (column == Schema.NO_COLUMN || (provisional && !takesProvisional)) {
                continue;
            }
            if (header >= LENGTH_BIAS) {
                decodeValue(row, column, bytes, at, header - LENGTH_BIAS);
                if (provisional) {
                    row.markProvisional(column);
                }
            } else if (header == NULL) {
                row.setNull(column);
            } else if (!patch && !backfill(row, column, header)) {
                row.setAbsent(column);
            }
        }
        if (in.hasMore()) {
            throw new MalformedBytesException("a row has more columns than its table");
        }
    }

    /** For a {@link Projection}. Every scan's inner loop, so it allocates nothing for a header of one byte. */
    static void decodeSome(Row row, int[] wanted, byte[] bytes, int from, int end) {
        int at = from;
        int skipping = 0;
        for (int column : wanted) {
            int header = SKIP;
            if (skipping > 0) {
                skipping--;
            } else if (at < end && bytes[at] > SKIP) {
                header = bytes[at++];
            } else if (at < end) {
                ByteReader in = new ByteReader(bytes, at, end - at);
                header = in.getCount();
                skipping = header == SKIP ? in.getCount() - 1 : 0;
                at = in.position();
            } else {
                header = PAST_END;
            }
            int length = Math.max(0, header - LENGTH_BIAS);
            if (length > end - at) {
                throw new MalformedBytesException("a value runs past the end of its row");
            }
            if (column != Schema.NO_COLUMN && header >= LENGTH_BIAS) {
                decodeValue(row, column, bytes, at, length);
            } else if (column != Schema.NO_COLUMN && !backfill(row, column, header)) {
                row.setNull(column);
            }
            at += length;
        }
    }

    private static boolean backfill(Row row, int column, int header) {
        Constant value = header == PAST_END ? row.schema().backfills[column] : null;
        if (value != null) {
            value.setIn(row, column);
        }
        return value != null;
    }

    /** Up to the last whose value is not what its absence would stand for. */
    private static int slotsToSpell(Row row) {
        int[] slots = row.schema().slots;
        int count = slots.length;
        for (; count > 0; count--) {
            int column = slots[count - 1];
            if (column != Schema.NO_COLUMN) {
                Constant implied = row.schema().backfills[column];
                if (implied == null ? !row.isNull(column) : !implied.isIn(row, column) || row.isProvisional(column)) {
                    break;
                }
            }
        }
        return count;
    }

    private static void skip(int slots, boolean patch, ByteWriter out) {
        if (slots == 1 && !patch) {
            out.put(NULL);
        } else if (slots > 0) {
            out.put(SKIP).putVarint(slots);
        }
    }

    private static void decodeValue(Row row, int column, byte[] bytes, int at, int length) {
        if (row.type(column).isBytes()) {
            if (row.type(column) == Type.UUID && length != Type.UUID.keyBytes) {
                throw new MalformedBytesException("a UUID has " + length + " bytes");
            }
            row.setBytes(column, bytes, at, length);
            return;
        }
        long number = length == 0 ? 0 : bytes[at];
        if (length > 1 && length <= Long.BYTES && at + Long.BYTES <= bytes.length) {
            number = BigEndian.getLong(bytes, at) >> (Long.SIZE - length * Byte.SIZE);
        } else {
            for (int i = 1; i < length; i++) {
                number = number << Byte.SIZE | (bytes[at + i] & 0xFF);
            }
        }
        row.setNumber(column, compact(row.type(column), number));
    }

    /** Two's complement in as few bytes as keep the sign; zero takes none. */
    private static void encodeNumber(long number, ByteWriter out) {
        int length = number == 0 ? 0 : (Long.SIZE - Long.numberOfLeadingZeros(number ^ number >> 63)) / Byte.SIZE + 1;
        out.put(length + LENGTH_BIAS);
        for (int i = length - 1; i >= 0; i--) {
            out.put((int) (number >> (i * Byte.SIZE)));
        }
    }

    /** A round float's zeros are in its low bytes; reversing, which undoes itself, lets them be dropped. */
    private static long compact(Type type, long number) {
        return type == Type.FLOAT ? Long.reverseBytes(number) : number;
    }
}
