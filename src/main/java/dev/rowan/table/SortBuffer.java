package dev.rowan.table;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Rows packed in one array, and a stable sort of them that seldom has to look at more than a long per row. */
final class SortBuffer {
    /** A head and an offset, twice over while sorting. */
    private static final int BYTES_PER_ROW = 2 * (Long.BYTES + Integer.BYTES);

    private final ByteWriter packed = new ByteWriter();
    private long[] heads = new long[16];
    private int[] offsets = new int[16];
    private int count;

    /** A key's first eight bytes, as a number that orders as they do. */
    static long head(byte @Nullable [] key) {
        if (key == null) {
            return Long.MAX_VALUE;
        }
        return BigEndian.getLong(key.length >= Long.BYTES ? key : Arrays.copyOf(key, Long.BYTES), 0) ^ Long.MIN_VALUE;
    }

    void add(EncodedRow row) {
        if (count == heads.length) {
            heads = Arrays.copyOf(heads, count + count / 2);
            offsets = Arrays.copyOf(offsets, heads.length);
        }
        heads[count] = head(row.key());
        offsets[count++] = packed.size();
        row.encode(packed);
    }

    long bytes() {
        return packed.size() + (long) count * BYTES_PER_ROW;
    }

    void clear() {
        packed.clear();
        count = 0;
    }

    /** A bottom-up merge sort, which only copies where the input is in order already. */
    void sort() {
        long[] spareHeads = new long[heads.length];
        int[] spareOffsets = new int[heads.length];
        for (int width = 1; width < count; width *= 2) {
            for (int from = 0; from < count; from += 2 * width) {
                merge(from, Math.min(from + width, count), Math.min(from + 2 * width, count), spareHeads, spareOffsets);
            }
            long[] mergedHeads = spareHeads;
            int[] mergedOffsets = spareOffsets;
            spareHeads = heads;
            spareOffsets = offsets;
            heads = mergedHeads;
            offsets = mergedOffsets;
        }
    }

    RowSource rows() {
        return new RowSource() {
            private int next;

            @Override
            public @Nullable EncodedRow next() {
                return next == count ? null : EncodedRow.decode(reader(next++));
            }
        };
    }

    private void merge(int from, int middle, int to, long[] intoHeads, int[] intoOffsets) {
        int left = from;
        int right = middle;
        int at = from;
        if (middle < to && isBefore(middle, middle - 1)) {
            while (left < middle && right < to) {
                int taken = isBefore(right, left) ? right++ : left++;
                intoHeads[at] = heads[taken];
                intoOffsets[at++] = offsets[taken];
            }
        }
        System.arraycopy(heads, left, intoHeads, at, middle - left);
        System.arraycopy(offsets, left, intoOffsets, at, middle - left);
        System.arraycopy(heads, right, intoHeads, right, to - right);
        System.arraycopy(offsets, right, intoOffsets, right, to - right);
    }

    private boolean isBefore(int first, int second) {
        if (heads[first] != heads[second]) {
            return heads[first] < heads[second];
        }
        ByteReader a = reader(first);
        ByteReader b = reader(second);
        int aLength = a.getCount() - 1;
        int bLength = b.getCount() - 1;
        if (aLength < 0 || bLength < 0) {
            return aLength >= 0;
        }
        byte[] bytes = packed.array();
        return Arrays.compareUnsigned(
                        bytes, a.position(), a.position() + aLength, bytes, b.position(), b.position() + bLength)
                < 0;
    }

    private ByteReader reader(int row) {
        return new ByteReader(packed.array(), offsets[row], packed.size() - offsets[row]);
    }
}
