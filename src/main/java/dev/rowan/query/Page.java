package dev.rowan.query;

import dev.rowan.table.Row;
import java.util.function.Function;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Up to a limit of a query's results.
 *
 * @param rows gives them from the start each time, and goes on past the limit by at least one if more remain
 * @param tokens makes the opaque form of a position
 * @param heldBytes roughly the memory that it keeps while it is read
 */
public record Page(Supplier<Rows> rows, long limit, Function<byte[], String> tokens, int heldBytes) {
    public static final long NO_LIMIT = Long.MAX_VALUE;

    /** Walks it, for a format that must know its rows before the first byte. Returns their count. */
    public long preview(Effort effort, ObjLongConsumer<Row> rowAndNumber) {
        Rows walked = rows.get();
        Effort.Pace pace = effort.pace();
        long count = 0;
        for (; count < limit && walked.next(); pace.step()) {
            rowAndNumber.accept(walked.row(), ++count);
        }
        return count;
    }

    /** The token of the next page, or null if it would be empty. Walks this one, for formats that need it up front. */
    public @Nullable String next(Effort effort) {
        if (limit == NO_LIMIT) {
            return null;
        }
        Rows walked = rows.get();
        Effort.Pace pace = effort.pace();
        for (long row = 0; row < limit; row++) {
            pace.step();
            if (!walked.next()) {
                return null;
            }
        }
        byte[] position = walked.position();
        return walked.next() ? tokens.apply(position) : null;
    }
}
