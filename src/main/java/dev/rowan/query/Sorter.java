package dev.rowan.query;

import static java.util.Objects.requireNonNull;

import dev.rowan.disk.Scratch;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.RowSorter;
import dev.rowan.table.RowSource;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the first so many records by key. While those fit in memory it holds no others; else all go through scratch
 * files. One thread at a time.
 */
final class Sorter {
    /** Past so many, sorting all the records costs less than keeping a heap of the first. */
    static final int MAX_TOP = 32_768;

    private static final int BYTES_PER_RECORD = 80;
    private static final Comparator<EncodedRow> BY_KEY = (one, other) -> Arrays.compareUnsigned(one.key(), other.key());

    private final Effort effort;
    private final int memoryBytes;
    private final long kept;
    private final PriorityQueue<EncodedRow> lastFirst = new PriorityQueue<>(BY_KEY.reversed());
    private long heldBytes;
    private @Nullable RowSorter all;

    Sorter(Effort effort, int memoryBytes, long kept) {
        this.effort = effort;
        this.memoryBytes = memoryBytes;
        this.kept = kept;
    }

    /** A key that no record from here on needs to reach, if there is one. */
    byte @Nullable [] bound() {
        return lastFirst.size() == kept ? lastFirst.element().key() : null;
    }

    void add(EncodedRow record) {
        if (lastFirst.size() == kept) {
            if (BY_KEY.compare(record, lastFirst.element()) >= 0) {
                return;
            }
            heldBytes -= size(lastFirst.remove());
        }
        heldBytes += size(record);
        effort.holding(heldBytes);
        if (all != null) {
            all.add(record);
            return;
        }
        lastFirst.add(record);
        Scratch scratch = effort.scratch();
        if (scratch != null && (kept > MAX_TOP || heldBytes > memoryBytes / 2)) {
            RowSorter sorter = new RowSorter(scratch, memoryBytes);
            all = sorter;
            effort.atEnd(this::release);
            lastFirst.forEach(sorter::add);
            lastFirst.clear();
        }
    }

    /** Gives the kept records in order, once, and frees their memory and disk after the last. No record may follow. */
    RowSource drain() {
        RowSource sorted = sorted();
        Effort.Pace pace = effort.pace();
        return new RowSource() {
            private long left = kept;

            @Override
            public @Nullable EncodedRow next() {
                pace.step();
                EncodedRow record = left-- > 0 ? sorted.next() : null;
                if (record == null) {
                    release();
                }
                return record;
            }
        };
    }

    private RowSource sorted() {
        if (all != null) {
            all.finish();
            return all.open();
        }
        Iterator<EncodedRow> records = lastFirst.stream().sorted(BY_KEY).iterator();
        return () -> records.hasNext() ? records.next() : null;
    }

    void release() {
        if (all != null) {
            all.close();
        }
        all = null;
        lastFirst.clear();
    }

    private static int size(EncodedRow record) {
        return requireNonNull(record.key()).length + record.value().length + BYTES_PER_RECORD;
    }
}
