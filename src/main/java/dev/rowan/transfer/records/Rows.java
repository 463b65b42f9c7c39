package dev.rowan.transfer.records;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A file's records, one at a time. */
public interface Rows {
    /** The next record, or null at the end. The same object may serve the one after. */
    @Nullable
    Fields next() throws IOException;

    /** Reads on to the end. */
    default long count() throws IOException {
        long count = 0;
        while (next() != null) {
            count++;
        }
        return count;
    }
}
