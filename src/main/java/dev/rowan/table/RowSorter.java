package dev.rowan.table;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.ScratchFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Sorts any number of rows by key in bounded memory: sorted runs go to a scratch file and are merged. Rows with equal
 * keys keep their order, and rows without a key come last. One thread at a time.
 */
public final class RowSorter implements AutoCloseable {
    private static final int BLOCK_BYTES = 64 * 1024;

    /** A stretch of the scratch file: blocks of whole rows, each after its length. */
    private record Run(long start, long end) {}

    private final Scratch scratch;
    private final int memoryBytes;
    private final int bufferBytes;
    private final Executor flusher;
    private SortBuffer buffer = new SortBuffer();

    /** Gives back its buffer, emptied. Until then, the file and the runs are its own. */
    private CompletableFuture<SortBuffer> flushing = CompletableFuture.completedFuture(buffer);

    private List<Run> runs = new ArrayList<>();
    private @Nullable ScratchFile file;
    private int largestBlockBytes = BLOCK_BYTES;

    public RowSorter(Scratch scratch, int memoryBytes) {
        this(scratch, memoryBytes, memoryBytes, Runnable::run);
    }

    private RowSorter(Scratch scratch, int memoryBytes, int bufferBytes, Executor flusher) {
        this.bufferBytes = bufferBytes;
        this.flusher = flusher;
        this.scratch = scratch;
        this.memoryBytes = memoryBytes;
    }

    /** A sorter that fills one half of its memory while another thread sorts and writes the other. */
    public static RowSorter overlapping(Scratch scratch, int memoryBytes) {
        RowSorter sorter =
                new RowSorter(scratch, memoryBytes, memoryBytes / 2, run -> new Thread(run, "rowan-sort").start());
        sorter.flushing = CompletableFuture.completedFuture(new SortBuffer());
        return sorter;
    }

    public void add(EncodedRow row) {
        buffer.add(row);
        if (buffer.bytes() >= bufferBytes) {
            flush();
        }
    }

    /** Does all the sorting that can be done ahead, so that reading is only the last merge. No row may follow. */
    public void finish() {
        awaitFlush();
        if (runs.isEmpty()) {
            buffer.sort();
            return;
        }
        flush();
        awaitFlush();
        buffer = new SortBuffer();
        flushing = CompletableFuture.completedFuture(buffer);
        // Each run being merged holds a block and a row.
        for (int fanIn; runs.size() > (fanIn = Math.max(2, memoryBytes / (2 * largestBlockBytes))); ) {
            List<Run> shorter = runs;
            runs = new ArrayList<>();
            try (ScratchFile old = requireNonNull(file)) {
                file = null;
                for (int i = 0; i < shorter.size(); i += fanIn) {
                    writeRun(merge(old, shorter.subList(i, Math.min(i + fanIn, shorter.size()))));
                }
            }
        }
    }

    /** The rows in order, after {@link #finish}. May be called again. */
    public RowSource open() {
        return file == null ? buffer.rows() : merge(file, runs);
    }

    @Override
    public void close() {
        // A failure of the last flush no longer matters.
        flushing.exceptionally(failure -> buffer).join();
        if (file != null) {
            file.close();
        }
    }

    /** With only one buffer, the flush runs on this thread, and the buffer that comes back is the same. */
    private void flush() {
        SortBuffer full = buffer;
        buffer = awaitFlush();
        flushing = CompletableFuture.supplyAsync(
                () -> {
                    full.sort();
                    writeRun(full.rows());
                    full.clear();
                    return full;
                },
                flusher);
        if (flushing.isDone()) {
            awaitFlush();
        }
    }

    private SortBuffer awaitFlush() {
        try {
            return flushing.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    private void writeRun(RowSource rows) {
        if (file == null) {
            file = scratch.create();
        }
        long start = file.size();
        ByteWriter block = new ByteWriter(BLOCK_BYTES).putInt(0);
        for (EncodedRow row = rows.next(); row != null; ) {
            row.encode(block);
            row = rows.next();
            if (row == null || block.size() >= BLOCK_BYTES) {
                BigEndian.putInt(block.array(), 0, block.size() - Integer.BYTES);
                file.append(block.array(), 0, block.size());
                largestBlockBytes = Math.max(largestBlockBytes, block.size());
                block.clear().putInt(0);
            }
        }
        runs.add(new Run(start, file.size()));
    }

    private static RowSource merge(ScratchFile file, List<Run> runs) {
        PriorityQueue<RunReader> heads = new PriorityQueue<>();
        for (Run run : runs) {
            RunReader reader = new RunReader(file, run);
            if (reader.advance()) {
                heads.add(reader);
            }
        }
        return () -> {
            RunReader least = heads.poll();
            if (least == null) {
                return null;
            }
            EncodedRow row = least.row;
            if (least.advance()) {
                heads.add(least);
            }
            return row;
        };
    }

    private static final class RunReader implements Comparable<RunReader> {
        private final ScratchFile file;
        private final Run run;
        private long position;
        private RowSource block = () -> null;
        private @Nullable EncodedRow row;
        private byte @Nullable [] key;
        private long head;

        RunReader(ScratchFile file, Run run) {
            this.file = file;
            this.run = run;
            this.position = run.start;
        }

        boolean advance() {
            row = block.next();
            if (row == null && position < run.end) {
                block = RowSource.of(read(BigEndian.getInt(read(Integer.BYTES), 0)));
                row = block.next();
            }
            key = row == null ? null : row.key();
            head = SortBuffer.head(key);
            return row != null;
        }

        @Override
        public int compareTo(RunReader other) {
            if (head != other.head) {
                return Long.compare(head, other.head);
            }
            int order = key == null || other.key == null
                    ? Boolean.compare(key == null, other.key == null)
                    : Arrays.compareUnsigned(key, other.key);
            return order != 0 ? order : Long.compare(run.start, other.run.start);
        }

        private byte[] read(int length) {
            byte[] bytes = new byte[length];
            file.read(position, bytes, 0, length);
            position += length;
            return bytes;
        }
    }
}
