package dev.rowan.transfer;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Literals;

/** Strict UTF-8: nothing is ever replaced by a question mark or U+FFFD. */
public final class Utf8 {
    private static final long HIGH_BITS = 0x8080808080808080L;

    private Utf8() {}

    /** Returns false if the text holds a lone surrogate. */
    public static boolean encode(char[] text, int offset, int length, ByteWriter out) {
        byte[] bytes = out.reserve(length);
        int at = out.size();
        int seen = 0;
        for (int i = 0; i < length; i++) {
            seen |= text[offset + i];
            bytes[at + i] = (byte) text[offset + i];
        }
        if (seen < 0x80) {
            out.resize(at + length);
            return true;
        }
        String wide = new String(text, offset, length);
        out.append(wide);
        return Literals.isUnicode(wide);
    }

    /** The offset of the first byte that is not ASCII, or the end. */
    public static int skipAscii(byte[] bytes, int from, int end) {
        int at = from;
        while (at + Long.BYTES <= end && (BigEndian.getLong(bytes, at) & HIGH_BITS) == 0) {
            at += Long.BYTES;
        }
        while (at < end && bytes[at] >= 0) {
            at++;
        }
        return at;
    }

    /** The length of the well-formed sequence that starts with a byte that is not ASCII, or 0. */
    public static int sequenceLength(byte[] bytes, int at, int end) {
        int lead = bytes[at] & 0xFF;
        int length = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        if (length == 0 || at + length > end) {
            return 0;
        }
        int codePoint = lead & (0xFF >> (length + 1));
        for (int i = 1; i < length; i++) {
            if ((bytes[at + i] & 0xC0) != 0x80) {
                return 0;
            }
            codePoint = codePoint << 6 | (bytes[at + i] & 0x3F);
        }
        boolean shortest = length == 2 || codePoint >= (length == 3 ? 0x800 : 0x10000);
        boolean surrogate = codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
        return shortest && !surrogate && codePoint <= Character.MAX_CODE_POINT ? length : 0;
    }

    /** The offset of the first byte that is not part of a well-formed sequence, or the end. */
    public static int skipValid(byte[] bytes, int from, int end) {
        int at = skipAscii(bytes, from, end);
        for (int length; at < end && (length = sequenceLength(bytes, at, end)) > 0; ) {
            at = skipAscii(bytes, at + length, end);
        }
        return at;
    }
}
