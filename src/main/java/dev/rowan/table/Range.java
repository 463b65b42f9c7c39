package dev.rowan.table;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The keys from {@code low} up to but not including {@code high}, which is null for no limit. */
record Range(byte[] low, byte @Nullable [] high) {
    private static final byte[] NOTHING = {};
    static final Range ALL = startingWith(NOTHING);

    static Range startingWith(byte[] prefix) {
        return new Range(prefix, KeyCodec.above(prefix));
    }

    /** The keys that come after one, in the direction of a scan. */
    static Range after(byte[] key, boolean descending) {
        return descending ? new Range(NOTHING, key) : new Range(Arrays.copyOf(key, key.length + 1), null);
    }

    /** The keys that start with the prefix and go on with a value that the comparison may accept. */
    static Range of(byte[] prefix, Filter filter) {
        byte[] bound = KeyCodec.concat(prefix, filter.operands().get(0));
        byte[] above = KeyCodec.above(bound);
        return switch (filter.op()) {
            case GT -> above == null ? new Range(NOTHING, NOTHING) : new Range(above, null);
            case GTE -> new Range(bound, null);
            case LT -> new Range(NOTHING, bound);
            case LTE -> new Range(NOTHING, above);
            default -> new Range(bound, above);
        };
    }

    Range intersect(Range other) {
        boolean ownHigh = other.high == null || (high != null && Arrays.compareUnsigned(high, other.high) < 0);
        return new Range(Arrays.compareUnsigned(low, other.low) > 0 ? low : other.low, ownHigh ? high : other.high);
    }

    boolean isEmpty() {
        return high != null && Arrays.compareUnsigned(low, high) >= 0;
    }
}
