package dev.rowan.table;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;

/**
 * The columns outside the key, in order. Each is a varint and what it announces: a run of columns left out, a null, or
 * a value's length. Columns left out at the end take nothing, which is why adding one rewrites no row.
 */
final class ValueCodec {
    private static final int SKIP = 0;
    private static final int NULL = 1;
    private static final int LENGTH_BIAS = 2;

    private ValueCodec() {}

    /** A patch keeps an explicit null apart from a column left out; a stored row takes the shorter spelling. */
    static ByteWriter encode(Row row, boolean patch, ByteWriter out) {
        int skipped = 0;
        for (int column : row.schema().valueColumns) {
            if (patch ? !row.isGiven(column) : row.isNull(column)) {
                skipped++;
                continue;
            }
            if (skipped == 1 && !patch) {
                out.put(NULL);
            } else if (skipped > 0) {
                out.put(SKIP).putVarint(skipped);
            }
            skipped = 0;
            if (row.isNull(column)) {
                out.put(NULL);
            } else if (row.type(column).isBytes()) {
                out.putVarint((long) row.length(column) + LENGTH_BIAS);
                out.put(row.array(column), row.offset(column), row.length(column));
            } else {
                encodeNumber(compact(row.type(column), row.number(column)), out);
            }
        }
        return out;
    }

    /** Columns that the bytes leave out become absent, unless the bytes are a patch. */
    static void decode(Row row, byte[] bytes, int from, int end, boolean patch) {
        ByteReader in = new ByteReader(bytes, from, end - from);
        int skipping = 0;
        for (int column : row.schema().valueColumns) {
            int header = SKIP;
            if (skipping > 0) {
                skipping--;
            } else if (in.hasMore() && (header = in.getCount()) == SKIP) {
                skipping = in.getCount() - 1;
            }
            if (header >= LENGTH_BIAS) {
                decodeValue(row, column, bytes, in.skip(header - LENGTH_BIAS), header - LENGTH_BIAS);
            } else if (header == NULL) {
                row.setNull(column);
            } else if (!patch) {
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
            }
            int length = Math.max(0, header - LENGTH_BIAS);
            if (length > end - at) {
                throw new MalformedBytesException("a value runs past the end of its row");
            }
            if (column != Schema.NO_COLUMN && header >= LENGTH_BIAS) {
                decodeValue(row, column, bytes, at, length);
            } else if (column != Schema.NO_COLUMN) {
                row.setNull(column);
            }
            at += length;
        }
    }

    private static void decodeValue(Row row, int column, byte[] bytes, int at, int length) {
        if (row.type(column).isBytes()) {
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
