package dev.rowan.table;

import dev.rowan.query.Rows;

/**
 * The rows of a {@link Plan}, one at a time.
 *
 * @deprecated use {@link Rows}
 */
@Deprecated
public final class RowScan implements Rows {
    private final Rows rows;

    RowScan(Rows rows) {
        this.rows = rows;
    }

    @Override
    public boolean next() {
        return rows.next();
    }

    @Override
    public Row row() {
        return rows.row();
    }

    @Override
    public byte[] position() {
        return rows.position();
    }
}
