package dev.rowan.table;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.tree.Tree;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Columns as bytes whose unsigned order is the values' order. No column's encoding is a prefix of another value's, so
 * columns can simply follow one another.
 */
public final class KeyCodec {
    public static final int NULL = 0;
    public static final int NOT_NULL = 1;

    /** Text ends with 0, so its own bytes 0 and 1 become 1 1 and 1 2. */
    private static final int END = 0;

    private static final int ESCAPE = 1;

    private KeyCodec() {}

    /** The length of every key of these columns, or {@link Tree#VARIABLE}. */
    static int width(Schema schema, int[] columns) {
        int width = 0;
        for (int column : columns) {
            if (schema.types[column].isText() || schema.column(column).nullable()) {
                return Tree.VARIABLE;
            }
            width += schema.types[column].keyBytes;
        }
        return width;
    }

    public static ByteWriter encode(Row row, int[] columns, ByteWriter out) {
        for (int column : columns) {
            encode(row, column, out);
        }
        return out;
    }

    public static ByteWriter encode(Row row, int column, ByteWriter out) {
        if (row.schema().column(column).nullable()) {
            out.put(row.isNull(column) ? NULL : NOT_NULL);
        }
        if (row.isNull(column)) {
            return out;
        }
        long number = row.number(column);
        return switch (row.type(column)) {
            case INTEGER, TIMESTAMP, DECIMAL -> out.putLong(number ^ Long.MIN_VALUE);
            case FLOAT -> out.putLong(floatRank(number) ^ Long.MIN_VALUE);
            case DATE -> out.putInt((int) number ^ Integer.MIN_VALUE);
            case BOOLEAN -> out.put((int) number);
            case UUID -> out.put(row.array(column), row.offset(column), row.length(column));
            case TEXT, JSON -> encodeText(row.array(column), row.offset(column), row.length(column), out);
        };
    }

    /** A long that orders as the float with these bits does: negative ones order backwards, and -0 must equal 0. */
    public static long floatRank(long bits) {
        return bits == Long.MIN_VALUE ? 0 : bits ^ (bits >> 63 >>> 1);
    }

    /** Sets the row's columns, and returns where they end. */
    public static int decode(Row row, int[] columns, byte[] key, int from, int end) {
        int at = from;
        for (int column : columns) {
            if (row.schema().column(column).nullable() && key[require(at++, 1, end)] == NULL) {
                row.setNull(column);
            } else if (row.type(column).isText()) {
                at = decodeText(row, column, key, at, end);
            } else if (row.type(column) == Type.UUID) {
                row.setBytes(column, key, require(at, Type.UUID.keyBytes, end), Type.UUID.keyBytes);
                at += Type.UUID.keyBytes;
            } else {
                Type type = row.type(column);
                row.setNumber(column, decodeNumber(type, key, require(at, type.keyBytes, end)));
                at += type.keyBytes;
            }
        }
        return at;
    }

    static long decodeNumber(Type type, byte[] key, int at) {
        return switch (type) {
            case BOOLEAN -> key[at] & 1;
            case DATE -> BigEndian.getInt(key, at) ^ Integer.MIN_VALUE;
            case FLOAT -> key[at] < 0 ? BigEndian.getLong(key, at) ^ Long.MIN_VALUE : ~BigEndian.getLong(key, at);
            default -> BigEndian.getLong(key, at) ^ Long.MIN_VALUE;
        };
    }

    /** The least key above every key that starts with the prefix, or null if there is none. */
    public static byte @Nullable [] above(byte[] prefix) {
        for (int i = prefix.length - 1; i >= 0; i--) {
            if (prefix[i] != (byte) 0xFF) {
                byte[] bound = Arrays.copyOf(prefix, i + 1);
                bound[i]++;
                return bound;
            }
        }
        return null;
    }

    public static byte[] concat(byte[] first, byte[] second) {
        byte[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }

    public static boolean startsWith(byte[] key, int keyLength, byte[] prefix, int prefixLength) {
        return keyLength >= prefixLength && Arrays.equals(key, 0, prefixLength, prefix, 0, prefixLength);
    }

    private static ByteWriter encodeText(byte[] text, int offset, int length, ByteWriter out) {
        int plain = offset;
        for (int i = offset; i < offset + length; i++) {
            if (text[i] == END || text[i] == ESCAPE) {
                out.put(text, plain, i - plain).put(ESCAPE).put(text[i] + 1);
                plain = i + 1;
            }
        }
        return out.put(text, plain, offset + length - plain).put(END);
    }

    private static int decodeText(Row row, int column, byte[] key, int from, int end) {
        int to = from;
        boolean escaped = false;
        for (; key[require(to, 1, end)] != END; to++) {
            escaped |= key[to] == ESCAPE;
        }
        if (escaped) {
            ByteWriter text = new ByteWriter(to - from);
            for (int i = from; i < to; i++) {
                text.put(key[i] == ESCAPE ? key[require(++i, 1, to)] - 1 : key[i]);
            }
            row.setBytes(column, text.array(), 0, text.size());
        } else {
            row.setBytes(column, key, from, to - from);
        }
        return to + 1;
    }

    private static int require(int at, int length, int end) {
        if (length > end - at) {
            throw new MalformedBytesException("a key ends in the middle of a column");
        }
        return at;
    }
}
