package dev.rowan.tree;

/** Limits by count, beside the limit by bytes that every node has. */
public record Caps(int maxLeafRows, int maxInternalKeys) {
    public static final int UNLIMITED = Integer.MAX_VALUE;
    public static final int SMALLEST = 2;
    public static final Caps NONE = new Caps(UNLIMITED, UNLIMITED);

    public boolean any() {
        return maxLeafRows != UNLIMITED || maxInternalKeys != UNLIMITED;
    }
}
