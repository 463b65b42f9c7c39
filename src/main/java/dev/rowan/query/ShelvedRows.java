package dev.rowan.query;

import static java.util.Objects.requireNonNull;

import dev.rowan.table.EncodedRow;
import dev.rowan.table.Row;
import dev.rowan.table.RowSource;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The results on a {@link Shelf}, whose keys are positions. One is decoded only if it is asked for. */
final class ShelvedRows implements Rows {
    private final RowSource records;
    private final Function<EncodedRow, Row> decoder;
    private @Nullable EncodedRow record;

    ShelvedRows(Shelf shelf, Function<EncodedRow, Row> decoder) {
        this.records = shelf.open();
        this.decoder = decoder;
    }

    @Override
    public boolean next() {
        record = records.next();
        return record != null;
    }

    @Override
    public Row row() {
        return decoder.apply(requireNonNull(record));
    }

    @Override
    public byte[] position() {
        return requireNonNull(requireNonNull(record).key());
    }
}
