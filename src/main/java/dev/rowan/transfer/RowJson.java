package dev.rowan.transfer;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes some columns of rows as JSON objects. Immutable. */
public final class RowJson {
    private static volatile @Nullable RowJson lastWhole;

    private final Schema schema;
    private final int[] columns;

    /** What comes before each value: a brace or a comma, and the member's name. */
    private final byte[][] leads;

    RowJson(Schema schema, int[] columns) {
        this.schema = schema;
        this.columns = columns;
        this.leads = new byte[columns.length][];
        for (int i = 0; i < columns.length; i++) {
            ByteWriter lead = new ByteWriter().put(i == 0 ? '{' : ',');
            leads[i] = ValueText.string(schema.column(columns[i]).name(), lead)
                    .put(':')
                    .toArray();
        }
    }

    /** For every column. The last one made is kept, as requests for single rows tend to come for one table. */
    public static RowJson whole(Schema schema) {
        RowJson last = lastWhole;
        if (last == null || last.schema != schema) {
            last = new RowJson(
                    schema, IntStream.range(0, schema.columns().size()).toArray());
            lastWhole = last;
        }
        return last;
    }

    public static RowJson of(Schema schema, int[] columns) {
        return new RowJson(schema, columns.clone());
    }

    public ByteWriter write(Row row, ByteWriter out) {
        for (int i = 0; i < columns.length; i++) {
            ValueText.json(row, columns[i], out.put(leads[i]));
        }
        return out.put('}');
    }
}
