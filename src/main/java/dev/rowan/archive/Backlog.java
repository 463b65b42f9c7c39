package dev.rowan.archive;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.DiskException;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.ScratchFile;
import dev.rowan.engine.Commit;
import dev.rowan.engine.CommitListener;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The commits that the archive may not have yet: all that follow the {@link #floor}. Two segments' worth stay in memory
 * and the rest in scratch files. Past its bound, or when the disk is full, it forgets the oldest, and the archive needs
 * a new base. Its monitor guards everything, and is never held over a call to the archive.
 */
final class Backlog implements CommitListener {
    /** A segment's entries are in memory or in a file. */
    private record Chunk(
            Commit after,
            Commit last,
            long firstMicros,
            long workNanos,
            int bytes,
            byte @Nullable [] entries,
            @Nullable ScratchFile file) {
        Segment load() {
            byte[] loaded = entries == null ? new byte[bytes] : entries;
            if (file != null) {
                file.read(0, loaded, 0, bytes);
            }
            return new Segment(last, workNanos, loaded);
        }
    }

    private final Policy policy;
    private final Runnable whenFull;
    private final Deque<Chunk> sealed = new ArrayDeque<>();
    private @Nullable Scratch scratch;
    private long sealedBytes;
    private Commit floor = new Commit(0, 0);
    private Commit latest = floor;

    private ByteWriter open = new ByteWriter();
    private long openMicros;
    private long openWorkNanos;

    /** The time of the first commit that was forgotten before it was released, or 0. */
    private long lostMicros;

    Backlog(Policy policy, Runnable whenFull) {
        this.policy = policy;
        this.whenFull = whenFull;
    }

    @Override
    public synchronized void startsAt(Commit commit, Scratch files) {
        scratch = files;
        restartAt(commit);
        lostMicros = 0;
    }

    @Override
    public synchronized void committed(Commit commit, byte @Nullable [] record, long workNanos) {
        // Within a run, times rise.
        if (record == null || commit.micros() < latest.micros()) {
            loseAllThrough(commit);
            return;
        }
        openMicros = open.size() == 0 ? commit.micros() : openMicros;
        new Segment.Entry(commit, record).encode(open);
        openWorkNanos += workNanos;
        latest = commit;
        if (open.size() >= policy.objectBytes()) {
            try {
                seal(!sealed.isEmpty());
                while (sealedBytes > policy.backlogBytes()) {
                    lostMicros = oldestMicros();
                    dropFirst();
                }
            } catch (DiskException e) {
                loseAllThrough(commit);
            }
            whenFull.run();
        }
    }

    synchronized Commit floor() {
        return floor;
    }

    synchronized Commit latest() {
        return latest;
    }

    synchronized long bytes() {
        return sealedBytes + open.size();
    }

    /** The time of the first commit that has not been released, even if it is forgotten, or 0 if there is none. */
    synchronized long oldestMicros() {
        return lostMicros != 0 ? lostMicros : oldestKeptMicros();
    }

    synchronized long oldestKeptMicros() {
        return !sealed.isEmpty() ? sealed.element().firstMicros : open.size() > 0 ? openMicros : 0;
    }

    /** Whether it has all that follows a commit. */
    synchronized boolean reachesBackTo(Commit commit) {
        return commit.includes(floor);
    }

    /** Whether it knows of another commit in this one's place. */
    synchronized boolean contradicts(Commit commit) {
        if (!reachesBackTo(commit) || commit.isSameAs(floor) || !latest.includes(commit)) {
            return false;
        }
        Stream<Segment> candidates = Stream.concat(
                sealed.stream().filter(chunk -> chunk.last.includes(commit)).map(Chunk::load),
                Stream.of(new Segment(latest, 0, open.toArray())));
        for (Segment.Entry entry : candidates.findFirst().orElseThrow().commits()) {
            if (entry.commit().isSameAs(commit)) {
                return false;
            }
        }
        return true;
    }

    /** What comes next after a commit, or null if nothing has yet, or it does not reach back so far. */
    synchronized @Nullable Segment after(Commit commit) {
        release(commit);
        if (!reachesBackTo(commit) || commit.includes(latest)) {
            return null;
        }
        if (sealed.isEmpty()) {
            seal(false);
        }
        Chunk next = sealed.element();
        try {
            return next.after.includes(commit) ? next.load() : next.load().after(commit);
        } catch (DiskException e) {
            loseAllThrough(latest);
            return null;
        }
    }

    /** The archive has all up to a commit. */
    synchronized void release(Commit commit) {
        if (!reachesBackTo(commit)) {
            return;
        }
        lostMicros = 0;
        while (!sealed.isEmpty() && commit.includes(sealed.element().last)) {
            dropFirst();
        }
        if (commit.includes(latest)) {
            restartAt(latest);
        } else if (sealed.isEmpty()) {
            // So that a follower, which sends nothing, can release it in turn.
            seal(false);
        }
    }

    /** Gives its space back. */
    synchronized void clear() {
        loseAllThrough(latest);
    }

    private void loseAllThrough(Commit commit) {
        long oldest = oldestMicros();
        lostMicros = oldest != 0 || commit.equals(latest) ? oldest : commit.micros();
        restartAt(commit);
    }

    private void restartAt(Commit commit) {
        while (!sealed.isEmpty()) {
            dropFirst();
        }
        open = new ByteWriter();
        openWorkNanos = 0;
        floor = commit;
        latest = commit;
    }

    private void seal(boolean spills) {
        ScratchFile file = spills ? spill() : null;
        Commit after = sealed.isEmpty() ? floor : sealed.getLast().last;
        sealed.add(
                new Chunk(after, latest, openMicros, openWorkNanos, open.size(), spills ? null : open.toArray(), file));
        sealedBytes += open.size();
        open.clear();
        openWorkNanos = 0;
    }

    private ScratchFile spill() {
        ScratchFile file = requireNonNull(scratch).create();
        try {
            file.append(open.array(), 0, open.size());
            return file;
        } catch (DiskException e) {
            file.close();
            throw e;
        }
    }

    private void dropFirst() {
        Chunk first = sealed.remove();
        sealedBytes -= first.bytes;
        floor = first.last;
        if (first.file != null) {
            first.file.close();
        }
    }
}
