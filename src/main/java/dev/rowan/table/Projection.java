package dev.rowan.table;

import java.util.BitSet;
import org.apiguardian.api.API;

/** Decodes only some columns of stored values, and reads no further than the last of them. Immutable. */
@API(status = API.Status.INTERNAL)
public final class Projection {
    /** For each slot, up to the last that is wanted: its column's position, or {@link Schema#NO_COLUMN}. */
    private final int[] wanted;

    /** Columns of the key are no part of a value, and are passed over. */
    public Projection(Schema schema, BitSet columns) {
        int[] slots = schema.slots;
        int count = slots.length;
        while (count > 0 && !isAmong(slots[count - 1], columns)) {
            count--;
        }
        wanted = new int[count];
        for (int slot = 0; slot < count; slot++) {
            wanted[slot] = isAmong(slots[slot], columns) ? slots[slot] : Schema.NO_COLUMN;
        }
    }

    private static boolean isAmong(int column, BitSet columns) {
        return column != Schema.NO_COLUMN && columns.get(column);
    }

    public boolean isEmpty() {
        return wanted.length == 0;
    }

    /** Leaves the row's other columns as they were. */
    public void decode(Row row, byte[] bytes, int from, int end) {
        ValueCodec.decodeSome(row, wanted, bytes, from, end);
    }
}
