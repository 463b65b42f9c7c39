package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Encoded rows, one at a time. */
public interface RowSource {
    /** Null after the last. */
    @Nullable
    EncodedRow next();

    default void forEach(Consumer<EncodedRow> action) {
        for (EncodedRow row; (row = next()) != null; ) {
            action.accept(row);
        }
    }

    /** The rows that {@link EncodedRow#encode} wrote one after another. */
    static RowSource of(byte[] packed) {
        ByteReader in = new ByteReader(packed);
        return () -> in.hasMore() ? EncodedRow.decode(in) : null;
    }
}
