package dev.rowan.cluster;

import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;

/**
 * A Raft snapshot is a checkpoint of the copy, and a note of its entry. The log behind it is trimmed, but for what a
 * live follower has yet to get. Thread-safe.
 */
final class Snapshots {
    /** Roughly what Ratis adds to an entry, so that a log of empty ones is trimmed too. */
    private static final int ENTRY_OVERHEAD_BYTES = 256;

    /** How much more log than database is kept for a follower. Past that, fetching again costs it less. */
    private static final long MAX_EXTRA_BYTES = 1 << 30;

    private final Raft raft;
    private final LocalCopy copy;
    private final RaftFolder folder;
    private final Followers followers;
    private final long logBytes;

    /** For each snapshot that the log still reaches behind, the size of the log between it and the one before. */
    private final NavigableMap<Long, Long> untrimmedBytes = new ConcurrentSkipListMap<>();

    private volatile @Nullable TermIndex latest;

    /** Owned by the thread that applies. */
    private long bytesSince;

    Snapshots(Raft raft, LocalCopy copy, RaftFolder folder, Followers followers, long logBytes) {
        this.raft = raft;
        this.copy = copy;
        this.folder = folder;
        this.followers = followers;
        this.logBytes = logBytes;
        this.latest = folder.snapshot();
    }

    @Nullable
    TermIndex latest() {
        return latest;
    }

    /** Call after each entry. */
    void applied(TermIndex entry, int bytes) {
        bytesSince += bytes + ENTRY_OVERHEAD_BYTES;
        // Ratis discounts the votes of empty nodes only for a candidate that knows of a commit, and after a restart
        // only a snapshot tells it of one. So the first comes at once.
        if (copy.hasJoined() && (bytesSince >= logBytes || latest == null)) {
            take(entry);
            untrimmedBytes.put(entry.getIndex(), bytesSince);
            bytesSince = 0;
        }
    }

    /** The copy must have the entry. */
    synchronized void take(TermIndex entry) {
        TermIndex last = latest;
        if (last == null || entry.getIndex() > last.getIndex()) {
            copy.checkpoint(entry.getIndex());
            folder.setSnapshot(entry);
            latest = entry;
        }
    }

    /** Call often, from one thread. */
    @SuppressWarnings("FutureReturnValueIgnored") // If it fails, the next one trims more.
    void trim() {
        TermIndex last = latest;
        if (last == null) {
            return;
        }
        long heldBytes =
                untrimmedBytes.values().stream().mapToLong(Long::longValue).sum();
        long upTo = heldBytes > logBytes + MAX_EXTRA_BYTES && heldBytes > MAX_EXTRA_BYTES + copy.fileBytes()
                ? last.getIndex()
                : Math.min(last.getIndex(), followers.lastUnneeded());
        untrimmedBytes.headMap(upTo, true).clear();
        if (upTo > 0 && upTo <= raft.applied()) {
            raft.log().purge(upTo);
        }
    }
}
