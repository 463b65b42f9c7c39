package dev.rowan.table;

import java.util.BitSet;
import org.apiguardian.api.API;

/** Decodes only some columns of stored values, and reads no further than the last of them. Immutable. */
@API(status = API.Status.INTERNAL)
public final class Projection {
    /** For each column outside the key, up to the last that is wanted: its position, or {@link Schema#NO_COLUMN}. */
    private final int[] wanted;

    /** Columns of the key are no part of a value, and are passed over. */
    public Projection(Schema schema, BitSet columns) {
        int count = schema.valueColumns.length;
        while (count > 0 && !columns.get(schema.valueColumns[count - 1])) {
            count--;
        }
        wanted = new int[count];
        for (int i = 0; i < count; i++) {
            wanted[i] = columns.get(schema.valueColumns[i]) ? schema.valueColumns[i] : Schema.NO_COLUMN;
        }
    }

    public boolean isEmpty() {
        return wanted.length == 0;
    }

    /** Leaves the row's other columns as they were. */
    public void decode(Row row, byte[] bytes, int from, int end) {
        ValueCodec.decodeSome(row, wanted, bytes, from, end);
    }
}
