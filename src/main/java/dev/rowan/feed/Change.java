package dev.rowan.feed;

import dev.rowan.table.Row;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A change as one reader sees it. Its rows are valid until the next change is read.
 *
 * @param row null if there is none now, or none that the reader's condition admits
 * @param old likewise, for the row as it was. Without either, the table must be read again
 */
public record Change(
        Position position,
        long micros,
        String table,
        @Nullable Row row,
        @Nullable Row old) {
    /** What happened. */
    public enum Op {
        INSERT,
        UPDATE,
        DELETE,
        RESET;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Op op() {
        if (row == null) {
            return old == null ? Op.RESET : Op.DELETE;
        }
        return old == null ? Op.INSERT : Op.UPDATE;
    }
}
