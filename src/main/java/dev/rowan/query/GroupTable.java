package dev.rowan.query;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.KeyCodec;
import dev.rowan.table.Row;

/**
 * One thread's hash table of groups. When it is full, and at the end, it empties into a sorter, where the parts of each
 * group meet.
 *
 * <p>A value to be counted once has a key too: its group's, its column's number and the value. That sorts right after
 * the group, so distinct counts spill like everything else.
 */
final class GroupTable implements Sweep.Visitor {
    private final Grouping.Keys keys;
    private final Accumulator[] accumulators;
    private final int[] distinctColumns;
    private final Sorter shared;
    private final Effort effort;
    private final ByteWriter key = new ByteWriter();

    /** Numbered as the tally has them. */
    private final KeySet groups = new KeySet();

    /** Numbered by their place among the distinct columns. */
    private final KeySet values = new KeySet();

    private final Tally tally;
    private long heldBytes;

    GroupTable(Grouping grouping, Sorter shared, Effort effort) {
        this.keys = grouping.keys();
        this.accumulators = grouping.accumulators();
        this.distinctColumns = grouping.distinctColumns();
        this.tally = grouping.newTally();
        this.shared = shared;
        this.effort = effort;
    }

    @Override
    public void visit(Scan match) {
        Row row = match.row();
        keys.encode(row, key.clear());
        tally.at(groups.add(key, groups.size())).add(Tally.ROWS, 1);
        for (Accumulator accumulator : accumulators) {
            if (!row.isNull(accumulator.column)) {
                accumulator.add(tally, row);
            }
        }
        int groupBytes = key.size();
        for (int nth = 0; nth < distinctColumns.length; nth++) {
            if (!row.isNull(distinctColumns[nth])) {
                key.resize(groupBytes);
                values.add(KeyCodec.encode(row, distinctColumns[nth], key.putVarint(nth)), nth);
            }
        }
        long bytes = groups.bytes() + values.bytes() + tally.bytes(groups.size());
        if (bytes > heldBytes) {
            heldBytes = bytes;
            effort.holding(bytes);
            if (bytes > effort.memoryBytes() / 2) {
                finish();
            }
        }
    }

    /** A group's record has its tally as the value. A distinct value's has none, and its number as the origin. */
    @Override
    public void finish() {
        synchronized (shared) {
            groups.drain((group, number) ->
                    shared.add(new EncodedRow(group, tally.at(number).encode(key), 0)));
            values.drain((value, number) -> shared.add(new EncodedRow(value, Tally.NOTHING, number)));
        }
        tally.clear();
        heldBytes = 0;
    }
}
