package dev.rowan.table;

import dev.rowan.tree.Cursor;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys that a scan visits, in its order: from a tree, or from a list sorted in memory. */
interface Entries {
    boolean next();

    /** A buffer that starts with the key, valid until the next move. */
    byte[] buffer();

    int length();

    /** The keys of a tree that lie in some ranges. */
    final class InTree implements Entries {
        private final Cursor cursor;
        private final Deque<Range> ranges = new ArrayDeque<>();
        private final boolean descending;
        private @Nullable Range range;
        private byte[] key = {};
        private int length;

        InTree(Cursor cursor, List<Range> all, Range window, boolean descending) {
            this.cursor = cursor;
            this.descending = descending;
            all.stream().map(window::intersect).filter(part -> !part.isEmpty()).forEach(ranges::add);
        }

        Cursor cursor() {
            return cursor;
        }

        @Override
        public boolean next() {
            if (range != null && (descending ? cursor.previous() : cursor.next()) && isInside(range)) {
                return true;
            }
            while ((range = descending ? ranges.pollLast() : ranges.pollFirst()) != null) {
                if ((descending ? cursor.seekBefore(range.high()) : cursor.seek(range.low())) && isInside(range)) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public byte[] buffer() {
            return key;
        }

        @Override
        public int length() {
            return length;
        }

        private boolean isInside(Range current) {
            key = cursor.keyBuffer();
            length = cursor.keyLength();
            byte[] end = descending ? current.low() : current.high();
            return end == null || (Arrays.compareUnsigned(key, 0, length, end, 0, end.length) >= 0) == descending;
        }
    }

    /** The keys of a sorted list that come after one. */
    final class InList implements Entries {
        private final List<byte[]> keys;
        private final int step;
        private int at;

        InList(List<byte[]> keys, byte @Nullable [] after, boolean descending) {
            this.keys = keys;
            this.step = descending ? -1 : 1;
            if (after == null) {
                at = descending ? keys.size() : -1;
            } else {
                int found = Collections.binarySearch(keys, after, Arrays::compareUnsigned);
                at = found >= 0 ? found : descending ? ~found : ~found - 1;
            }
        }

        @Override
        public boolean next() {
            at += step;
            return at >= 0 && at < keys.size();
        }

        @Override
        public byte[] buffer() {
            return keys.get(at);
        }

        @Override
        public int length() {
            return keys.get(at).length;
        }
    }
}
