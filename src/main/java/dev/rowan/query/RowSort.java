package dev.rowan.query;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.Projection;
import dev.rowan.table.Row;
import dev.rowan.table.RowSource;
import dev.rowan.table.Schema;
import dev.rowan.tree.Cursor;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the rows of a plan that does not find them in order. A record's key is the row's position, which ends with its
 * key. A page's few rows are looked up afterwards; many carry their values along, which spares a random read for each.
 */
final class RowSort {
    private static final int MAX_CARRIED_BYTES = 4_096;
    private static final byte[] NO_VALUE = {};

    private final Plan plan;
    private final Order order;
    private final Effort effort;
    private final byte @Nullable [] after;
    private final long kept;
    private final boolean carries;
    private final Projection selected;
    private final Projection recorded;

    /** Of the rows after a position, it keeps one more than the limit, which tells that there is a next page. */
    RowSort(Plan plan, Order order, BitSet columns, byte @Nullable [] after, long limit, Effort effort) {
        Schema schema = order.schema();
        this.plan = plan;
        this.order = order;
        this.effort = effort;
        this.after = after;
        this.kept = Math.max(limit, limit + 1);
        this.carries = kept > Sorter.MAX_TOP && plan.access().index() == Access.TABLE;
        this.selected = new Projection(schema, columns);
        BitSet read = order.reads(order.sorts().size());
        if (carries) {
            read.or(columns);
        } else if (plan.access().index() != Access.TABLE) {
            read.andNot(Scan.columns(plan.access().columns(schema)));
        }
        this.recorded = new Projection(schema, read);
    }

    /** From every row of the plan, which has about so many. Each thread keeps its own first rows. */
    Shelf ofAll(long rows) {
        Sorter all = new Sorter(effort, effort.memoryBytes(), kept);
        boolean isTop = kept <= Sorter.MAX_TOP;
        Sweep.run(
                plan,
                rows,
                isTop ? Sweep.pieces(plan, rows) : List.of(Range.ALL),
                order.reads(1),
                effort,
                () -> new Sweep.Visitor() {
                    private final Sorter own = isTop ? new Sorter(effort, effort.memoryBytes() / 2, kept) : all;
                    private final ByteWriter position = new ByteWriter();

                    @Override
                    public void visit(Scan match) {
                        offer(match, order.encode(match.row(), 0, 1, position.clear()), 1, own);
                    }

                    @Override
                    public void finish() {
                        RowSource records = isTop ? own.drain() : () -> null;
                        for (EncodedRow record; (record = records.next()) != null; ) {
                            all.add(record);
                        }
                    }
                });
        return new Shelf(all.drain(), effort);
    }

    /** From rows that come in the order of the first sorts: it stops where those change once it has enough. */
    Shelf ofPresorted(Alignment alignment, Range window) {
        Sorter sorter = new Sorter(effort, effort.memoryBytes(), kept);
        Effort.Pace pace = effort.pace();
        Scan scan = plan.scan(order.reads(alignment.sorts()))
                .open(plan.pages(), plan.entries(window, alignment.descending(), pace));
        ByteWriter position = new ByteWriter();
        byte[] last = null;
        for (long offered = 0; scan.next(pace); ) {
            byte[] start = order.encode(scan.row(), 0, alignment.sorts(), position.clear())
                    .toArray();
            if (offered >= kept && !Arrays.equals(start, last)) {
                break;
            }
            last = start;
            offered += offer(scan, position, alignment.sorts(), sorter) ? 1 : 0;
        }
        return new Shelf(sorter.drain(), effort);
    }

    Supplier<Rows> rowsOn(Shelf shelf) {
        return () -> {
            Row row = new Row(order.schema());
            Cursor rows = new Cursor(plan.pages(), plan.table().tree());
            int[] keyColumns = order.schema().keyColumns();
            return new ShelvedRows(shelf, record -> {
                byte[] position = requireNonNull(record.key());
                byte[] tail =
                        Arrays.copyOfRange(position, position.length - (int) (record.origin() >> 1), position.length);
                byte[] key = order.descending() ? Order.inverted(tail) : tail;
                row.decodeKey(key, keyColumns);
                if ((record.origin() & 1) != 0) {
                    selected.decode(row, record.value(), 0, record.value().length);
                } else if (!selected.isEmpty()) {
                    selected.decode(row, Scan.fetch(rows, key).loadValue(), rows.valueAt(), rows.valueEnd());
                }
                return row;
            });
        };
    }

    /**
     * Most rows are settled by the start of their position, and are decoded no further.
     *
     * @param position as far as the first so many sorts give it
     * @return whether the row may be among the first
     */
    private boolean offer(Scan match, ByteWriter position, int sorts, Sorter sorter) {
        byte[] bound = sorter.bound();
        if ((bound != null && compare(position, bound) > 0) || (after != null && compare(position, after) < 0)) {
            return false;
        }
        Row row = match.row(recorded);
        int count = order.sorts().size();
        order.encode(row, sorts, count, position);
        if (after != null && compare(position, after) <= 0) {
            return false;
        }
        byte[] value = carries ? row.value() : NO_VALUE;
        boolean carried = carries && value.length <= MAX_CARRIED_BYTES;
        // The origin is the length of the key, and then a bit for a value that is carried.
        sorter.add(new EncodedRow(
                position.toArray(), carried ? value : NO_VALUE, 2L * match.keyBytes() + (carried ? 1 : 0)));
        return true;
    }

    /** Zero if the other position starts so. */
    private static int compare(ByteWriter start, byte[] other) {
        return Arrays.compareUnsigned(start.array(), 0, start.size(), other, 0, Math.min(start.size(), other.length));
    }
}
