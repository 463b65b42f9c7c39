package dev.rowan.query;

import dev.rowan.table.KeyCodec;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The keys from {@code low} up to but not including {@code high}, which is null for no limit. */
record Range(byte[] low, byte @Nullable [] high) {
    private static final byte[] NOTHING = {};
    static final Range ALL = startingWith(NOTHING);
    private static final Range NONE = new Range(NOTHING, NOTHING);

    static Range startingWith(byte[] prefix) {
        return new Range(prefix, KeyCodec.above(prefix));
    }

    /** The keys that start with a prefix and those that come after them, in the direction of a scan. */
    static Range from(byte[] prefix, boolean descending) {
        return descending ? new Range(NOTHING, KeyCodec.above(prefix)) : new Range(prefix, null);
    }

    /** The keys that come after all those that start with a prefix, in the direction of a scan. */
    static Range beyond(byte[] prefix, boolean descending) {
        byte[] above = KeyCodec.above(prefix);
        return descending ? new Range(NOTHING, prefix) : above == null ? NONE : new Range(above, null);
    }

    /** The keys that start with the prefix and go on with one of these. */
    Range under(byte[] prefix) {
        return new Range(
                KeyCodec.concat(prefix, low), high == null ? KeyCodec.above(prefix) : KeyCodec.concat(prefix, high));
    }

    Range intersect(Range other) {
        return new Range(
                Arrays.compareUnsigned(low, other.low) > 0 ? low : other.low, endsBefore(other) ? high : other.high);
    }

    boolean endsBefore(Range other) {
        return high != null && (other.high == null || Arrays.compareUnsigned(high, other.high) < 0);
    }

    /** Whether every key of this range is less than every key of the other. */
    boolean isBelow(Range other) {
        return high != null && Arrays.compareUnsigned(high, other.low) <= 0;
    }

    boolean isEmpty() {
        return isBelow(this);
    }
}
