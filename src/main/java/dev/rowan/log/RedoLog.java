package dev.rowan.log;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.ReservedFile;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Numbered segments that take turns in two files. Commits go on in one while a checkpoint retires the other, so after
 * the first lap an append overwrites allocated blocks and its sync has no file metadata to flush. A segment opens with
 * an empty batch. Owned by the engine thread.
 */
public final class RedoLog implements AutoCloseable {
    public static final long FIRST_SEGMENT = 1;
    private static final int GROWTH_BYTES = 1 << 20;

    /** Receives the records that a checkpoint does not cover, in order. */
    public interface Replayer {
        void apply(long sequence, byte[] record);
    }

    private final List<ReservedFile> files;
    private final long salt;
    private final List<byte[]> pending = new ArrayList<>();
    private ByteWriter buffer = new ByteWriter(Disk.SECTOR_BYTES);
    private int pendingBytes;
    private long segment;
    private long end;

    private RedoLog(List<ReservedFile> files, long salt, long segment) {
        this.files = files;
        this.salt = salt;
        this.segment = segment;
    }

    public static String fileName(long segment) {
        return "rowan.log." + (segment & 1);
    }

    /** Makes an empty log whose contents are durable. The caller syncs the directory. */
    public static void create(Disk disk, long salt, long segment) {
        try (RedoLog log = new RedoLog(openBoth(disk::create), salt, segment - 1)) {
            log.file().reserve(Disk.SECTOR_BYTES);
            log.startSegment();
        }
    }

    /** Opens the log at the segment that the last checkpoint names. Call {@link #replay} before anything else. */
    public static RedoLog open(Disk disk, long salt, long segment) {
        List<String> names = disk.list();
        for (String name : List.of(fileName(0), fileName(1))) {
            if (!names.contains(name)) {
                throw damaged(name + " is missing");
            }
        }
        return new RedoLog(openBoth(disk::open), salt, segment);
    }

    private static List<ReservedFile> openBoth(Function<String, DiskFile> open) {
        return List.of(new ReservedFile(open.apply(fileName(0))), new ReservedFile(open.apply(fileName(1))));
    }

    /**
     * Replays every record after the checkpointed one. A checkpoint that began but did not finish leaves a second live
     * segment. Returns whether the log holds any record: if so, it must be retired before the next append.
     */
    public boolean replay(long checkpointed, Replayer replayer) {
        Scan scan = new Scan(checkpointed, replayer);
        end = scan.verify(segment);
        if (end == 0) {
            throw damaged(fileName(segment) + " is damaged at its start, or belongs to another database");
        }
        long nextEnd = scan.verify(segment + 1);
        scan.replay(segment);
        scan.replay(segment + 1);
        if (nextEnd > Disk.SECTOR_BYTES) {
            segment++;
            end = nextEnd;
        }
        return end > Disk.SECTOR_BYTES;
    }

    /**
     * Replays whatever whole batches a damaged log still has, and says in words which commands are lost. A log that has no
     * room for a command can have lost none.
     */
    public static void salvage(
            Disk disk, long salt, long segment, long checkpointed, Replayer replayer, Consumer<String> gaps) {
        long sequence = checkpointed;
        for (long number : new long[] {segment, segment + 1}) {
            if (!disk.list().contains(fileName(number))) {
                gaps.accept("any commands in " + fileName(number) + ", which is missing");
                continue;
            }
            try (DiskFile file = disk.open(fileName(number))) {
                boolean found = number != segment || file.size() == Disk.SECTOR_BYTES;
                for (long offset = 0; offset < file.size(); ) {
                    Batch batch = Batch.read(file, number, salt, offset);
                    offset += batch == null ? Disk.SECTOR_BYTES : batch.spanBytes();
                    found |= batch != null;
                    sequence = batch == null ? sequence : salvage(batch, sequence, replayer, gaps);
                }
                if (!found) {
                    gaps.accept("any commands in " + fileName(number) + ", which cannot be read");
                }
            }
        }
    }

    private static long salvage(Batch batch, long applied, Replayer replayer, Consumer<String> gaps) {
        long number = batch.firstSequence();
        if (number > applied + 1) {
            gaps.accept("commands " + (applied + 1) + " to " + (number - 1) + " of the log, which are damaged");
        }
        for (byte[] record : batch.records()) {
            if (number++ > applied) {
                replayer.apply(number - 1, record);
            }
        }
        return Math.max(applied, number - 1);
    }

    public long segment() {
        return segment;
    }

    /** The bytes that the current segment's commits take. */
    public long writtenBytes() {
        return end - Disk.SECTOR_BYTES;
    }

    public int pendingBytes() {
        return pendingBytes;
    }

    /** Claims the space to {@link #add} the record. */
    public void reserve(byte[] record) {
        file().reserve(end + Batch.spanBytes(pendingBytes + Batch.recordBytes(record)), GROWTH_BYTES);
    }

    public void add(byte[] record) {
        pending.add(record);
        pendingBytes += Batch.recordBytes(record);
    }

    /** Writes the added records as one batch and syncs it. */
    public void commit(long lastSequence) {
        if (!pending.isEmpty()) {
            append(new Batch(segment, lastSequence - pending.size() + 1, pending));
            discard();
        }
    }

    public void sync() {
        files.forEach(file -> file.file().sync());
    }

    /** Forgets the added records, which a checkpoint is about to make durable instead. */
    public void discard() {
        pending.clear();
        pendingBytes = 0;
    }

    /** Moves to the other file, whose segment a finished checkpoint must have retired. */
    public void startSegment() {
        file(segment + 1).reserve(Disk.SECTOR_BYTES);
        segment++;
        end = 0;
        append(new Batch(segment, 0, List.of()));
    }

    /**
     * Gives back each file's space past a size, and the other's too if the current file is short of it. Only when the
     * current segment is empty and the other retired.
     */
    public void shrink(long keepBytes) {
        files.forEach(file -> file.shrink(Math.max(keepBytes, Disk.SECTOR_BYTES)));
        if (file().reservedBytes() < keepBytes) {
            file(segment + 1).shrink(Disk.SECTOR_BYTES);
        }
    }

    @Override
    public void close() {
        files.forEach(ReservedFile::close);
    }

    private void append(Batch batch) {
        batch.encode(buffer, salt, end);
        file().file().write(end, buffer.array(), 0, buffer.size());
        file().file().sync();
        end += buffer.size();
        if (buffer.size() > GROWTH_BYTES) {
            buffer = new ByteWriter(Disk.SECTOR_BYTES);
        }
    }

    private ReservedFile file() {
        return file(segment);
    }

    private ReservedFile file(long number) {
        return files.get((int) (number & 1));
    }

    private static CannotOpenException damaged(String what) {
        return new CannotOpenException(what + ", so answered writes may be lost. Put the file back, restore a"
                + " backup, or run 'salvage'; 'restore' also takes rowan.db itself, which holds the last checkpoint");
    }

    /** One pass over the live segments. */
    private final class Scan {
        private final Replayer replayer;
        private long sequence;

        Scan(long checkpointed, Replayer replayer) {
            this.sequence = checkpointed;
            this.replayer = replayer;
        }

        /** Returns the segment's length, or throws if it has a gap. */
        long verify(long number) {
            try {
                long length = walk(number, batch -> {});
                requireNothingAfter(number, length);
                return length;
            } catch (MalformedBytesException e) {
                throw damaged(fileName(number) + " has a batch whose records do not fit together");
            }
        }

        void replay(long number) {
            walk(number, this::replayBatch);
        }

        private long walk(long number, Consumer<Batch> visitor) {
            long offset = 0;
            for (Batch batch; (batch = Batch.read(file(number).file(), number, salt, offset)) != null; ) {
                visitor.accept(batch);
                offset += batch.spanBytes();
            }
            return offset;
        }

        /** A batch is written only once all before it are durable, so a later one proves that the gap is damage. */
        private void requireNothingAfter(long number, long gap) {
            ReservedFile file = file(number);
            for (long offset = gap + Disk.SECTOR_BYTES; offset < file.reservedBytes(); offset += Disk.SECTOR_BYTES) {
                if (Batch.read(file.file(), number, salt, offset) != null) {
                    throw damaged(fileName(number) + " is damaged at byte " + gap + ", before later commits");
                }
            }
        }

        private void replayBatch(Batch batch) {
            if (batch.firstSequence() > sequence + 1) {
                throw damaged(fileName(batch.segment() - 1) + " is damaged: it ends at command " + sequence
                        + ", but the log goes on at " + batch.firstSequence());
            }
            long number = batch.firstSequence();
            for (byte[] record : batch.records()) {
                if (number++ > sequence) {
                    replayer.apply(++sequence, record);
                }
            }
        }
    }
}
