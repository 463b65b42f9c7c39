package dev.rowan.query;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.KeyCodec;
import dev.rowan.table.Row;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One thread's hash table of groups. When it is full, and at the end, it empties into a sorter, where the parts of each
 * group meet.
 *
 * <p>A value to be counted once is an entry too: the group's key, the column's number and the value. It sorts right after
 * its group, so distinct counts spill like everything else.
 */
final class GroupTable implements Sweep.Visitor {
    private static final int FIRST_BUCKETS = 64;
    private static final int BYTES_PER_ENTRY = 64;
    private static final int BYTES_PER_TALLY = 64;
    private static final int BYTES_PER_ACCUMULATOR = Accumulator.SLOTS * Long.BYTES + 24;

    /** Unknown to clients, who could otherwise store keys that all collide. */
    private static final long MULTIPLIER = ThreadLocalRandom.current().nextLong() | 1;

    private static final class Entry {
        final int hash;
        final byte[] key;

        @Nullable
        Tally tally;

        @Nullable
        Entry next;

        /** For a distinct value, which of those columns it is of. */
        int distinct;

        Entry(int hash, byte[] key) {
            this.hash = hash;
            this.key = key;
        }
    }

    private final Grouping grouping;
    private final Grouping.Keys keys;
    private final Accumulator[] accumulators;
    private final int[] distinctColumns;
    private final Sorter shared;
    private final Effort effort;
    private final ByteWriter key = new ByteWriter();
    private @Nullable Entry[] buckets = new Entry[FIRST_BUCKETS];
    private int entries;
    private long heldBytes;

    GroupTable(Grouping grouping, Sorter shared, Effort effort) {
        this.grouping = grouping;
        this.keys = grouping.keys();
        this.accumulators = grouping.accumulators();
        this.distinctColumns = grouping.distinctColumns();
        this.shared = shared;
        this.effort = effort;
    }

    @Override
    public void visit(Scan match) {
        Row row = match.row();
        keys.encode(row, key.clear());
        long heldBefore = heldBytes;
        Entry group = find();
        Tally tally = group.tally;
        if (tally == null) {
            tally = grouping.newTally();
            group.tally = tally;
            heldBytes += BYTES_PER_TALLY + (long) accumulators.length * BYTES_PER_ACCUMULATOR;
        }
        tally.rows++;
        for (Accumulator accumulator : accumulators) {
            if (!row.isNull(accumulator.column)) {
                heldBytes += accumulator.add(tally, row);
            }
        }
        for (int nth = 0; nth < distinctColumns.length; nth++) {
            if (!row.isNull(distinctColumns[nth])) {
                key.resize(group.key.length);
                KeyCodec.encode(row, distinctColumns[nth], key.putVarint(nth));
                find().distinct = nth;
            }
        }
        if (heldBytes > heldBefore) {
            effort.holding(heldBytes);
            if (heldBytes > effort.memoryBytes() / 2) {
                finish();
            }
        }
    }

    /** A group's record has its tally as the value. A distinct value's has none, and its column's number as the origin. */
    @Override
    public void finish() {
        synchronized (shared) {
            for (Entry first : buckets) {
                for (Entry entry = first; entry != null; entry = entry.next) {
                    byte[] value = entry.tally == null ? Accumulator.NOTHING : entry.tally.encode(key);
                    shared.add(new EncodedRow(entry.key, value, entry.distinct));
                }
            }
        }
        Arrays.fill(buckets, null);
        entries = 0;
        heldBytes = 0;
    }

    /** The entry for the key in the buffer, which is added if there is none. */
    private Entry find() {
        int length = key.size();
        byte[] bytes = key.reserve(Long.BYTES);
        int hash = hash(bytes, length);
        for (Entry entry = buckets[hash & (buckets.length - 1)]; entry != null; entry = entry.next) {
            if (entry.hash == hash && Arrays.equals(entry.key, 0, entry.key.length, bytes, 0, length)) {
                return entry;
            }
        }
        if (++entries > buckets.length / 2) {
            grow();
        }
        heldBytes += BYTES_PER_ENTRY + length;
        return link(new Entry(hash, key.toArray()));
    }

    private Entry link(Entry entry) {
        int bucket = entry.hash & (buckets.length - 1);
        entry.next = buckets[bucket];
        buckets[bucket] = entry;
        return entry;
    }

    private void grow() {
        @Nullable Entry[] old = buckets;
        buckets = new Entry[2 * old.length];
        for (Entry first : old) {
            for (Entry entry = first; entry != null; ) {
                Entry following = entry.next;
                link(entry);
                entry = following;
            }
        }
    }

    /** Eight bytes at a time. The array has room for that past the key's end. */
    private static int hash(byte[] bytes, int length) {
        BigEndian.putLong(bytes, length, 0);
        long hash = length;
        for (int at = 0; at < length; at += Long.BYTES) {
            long mixed = hash ^ BigEndian.getLong(bytes, at);
            hash = (mixed * MULTIPLIER) ^ Math.multiplyHigh(mixed, MULTIPLIER);
        }
        return (int) ((hash * 0x9E3779B97F4A7C15L) >>> Integer.SIZE);
    }
}
