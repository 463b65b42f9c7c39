package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.tree.TreeStats;
import org.jspecify.annotations.Nullable;

/**
 * What the catalog keeps for a tree and changes with its rows.
 *
 * @param highestKey the highest integer key that the table has ever held, or null
 */
public record Totals(TreeStats stats, @Nullable Long highestKey) {
    byte[] encode() {
        return stats.encode(new ByteWriter())
                .putBoolean(highestKey != null)
                .putLong(highestKey == null ? 0 : highestKey)
                .toArray();
    }

    static Totals decode(ByteReader in) {
        return new Totals(TreeStats.decode(in), in.getBoolean() ? in.getLong() : null);
    }
}
