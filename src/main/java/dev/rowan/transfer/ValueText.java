package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Literals;
import dev.rowan.table.Row;
import java.util.HexFormat;
import java.util.UUID;

/** Writes values as JSON, straight from the bytes that a row points into. */
public final class ValueText {
    private static final byte[] NULL = "null".getBytes(US_ASCII);
    private static final int MAX_LONG_CHARS = 20;
    private static final long ONES = 0x0101010101010101L;

    private ValueText() {}

    static void json(Row row, int column, ByteWriter out) {
        if (row.isNull(column)) {
            out.put(NULL);
            return;
        }
        switch (row.type(column)) {
            case TEXT -> string(row.array(column), row.offset(column), row.length(column), out);
            case DATE, TIMESTAMP, UUID -> plain(row, column, out.put('"')).put('"');
            default -> plain(row, column, out);
        }
    }

    /** A value that is not null, without quotes or escapes. */
    public static ByteWriter plain(Row row, int column, ByteWriter out) {
        return switch (row.type(column)) {
            case TEXT, JSON -> out.put(row.array(column), row.offset(column), row.length(column));
            case INTEGER -> integer(row.number(column), out);
            default -> out.append(Literals.format(row, column));
        };
    }

    public static ByteWriter integer(long value, ByteWriter out) {
        out.resize(NumberOutput.outputLong(value, out.reserve(MAX_LONG_CHARS), out.size()));
        return out;
    }

    /** The columns as an array. */
    public static ByteWriter array(Row row, int[] columns, ByteWriter out) {
        for (int i = 0; i < columns.length; i++) {
            json(row, columns[i], out.put(i == 0 ? '[' : ','));
        }
        return out.put(']');
    }

    /** One column as its value, and several as an array. */
    public static ByteWriter key(Row row, int[] columns, ByteWriter out) {
        if (columns.length > 1) {
            return array(row, columns, out);
        }
        json(row, columns[0], out);
        return out;
    }

    public static ByteWriter string(String text, ByteWriter out) {
        byte[] utf8 = text.getBytes(UTF_8);
        return string(utf8, 0, utf8.length, out);
    }

    static ByteWriter string(byte[] text, int offset, int length, ByteWriter out) {
        out.put('"');
        int end = offset + length;
        int plain = offset;
        int at = offset;
        while (at + Long.BYTES <= end && !needsEscape(BigEndian.getLong(text, at))) {
            at += Long.BYTES;
        }
        for (; at < end; at++) {
            int next = text[at] & 0xFF;
            if (next < ' ' || next == '"' || next == '\\') {
                out.put(text, plain, at - plain).append(escape(next));
                plain = at + 1;
            }
        }
        return out.put(text, plain, end - plain).put('"');
    }

    /** Tests eight bytes at once: subtracting sets the top bit of a byte that was smaller and had it clear. */
    private static boolean needsEscape(long word) {
        long borrows = (word - ONES * ' ') | ((word ^ ONES * '"') - ONES) | ((word ^ ONES * '\\') - ONES);
        return (borrows & ~word & ONES << 7) != 0;
    }

    private static String escape(int character) {
        return switch (character) {
            case '"' -> "\\\"";
            case '\\' -> "\\\\";
            case '\n' -> "\\n";
            case '\r' -> "\\r";
            case '\t' -> "\\t";
            default -> "\\u00" + HexFormat.of().toHexDigits((byte) character);
        };
    }
}
