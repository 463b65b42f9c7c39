package dev.rowan.cluster;

import dev.rowan.disk.CannotOpenException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Replaces this node's copy with a peer's, when the log cannot bring it up to date. Thread-safe. */
final class Fetcher {
    private static final Logger LOG = LoggerFactory.getLogger(Fetcher.class);
    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Raft raft;
    private final Wire wire;
    private final LocalCopy copy;
    private final Verdicts verdicts;
    private final Consumer<Throwable> halt;

    /** Held for the whole of a fetch. */
    private final Object oneAtATime = new Object();

    private @Nullable CompletableFuture<@Nullable TermIndex> background;
    private volatile boolean stopping;

    Fetcher(Raft raft, Wire wire, LocalCopy copy, Verdicts verdicts, Consumer<Throwable> halt) {
        this.raft = raft;
        this.wire = wire;
        this.copy = copy;
        this.verdicts = verdicts;
        this.halt = halt;
    }

    /** The entry that a fetch has brought the copy to, if it is recent enough. Otherwise null, with one under way. */
    synchronized @Nullable TermIndex poll(RaftPeer leader, long leastIndex) {
        CompletableFuture<@Nullable TermIndex> fetch = background;
        if (fetch != null && !fetch.isDone()) {
            return null;
        }
        TermIndex fetched = fetch == null ? null : fetch.join();
        if (fetched != null && fetched.getIndex() >= leastIndex) {
            background = null;
            return fetched;
        }
        background = Threads.<@Nullable TermIndex>supply("rowan-fetch", () -> fetchFrom(leader));
        return null;
    }

    /** For a cluster that began as a backup which this node lacks. Asks each peer in turn, until one has it. */
    void fetchFirst() {
        for (int turn = 0; !copy.hasJoined(); turn++) {
            List<RaftPeer> others = raft.others();
            if (stopping || others.isEmpty()) {
                throw new CannotOpenException("the node stopped before a peer could give it the database");
            }
            fetchFrom(others.get(turn % others.size()));
        }
    }

    /** Ratis waits for the entry in hand before it closes, so one that waits for a peer must give up. */
    void stop() {
        stopping = true;
    }

    /** Null, after a pause, if it failed. */
    private @Nullable TermIndex fetchFrom(RaftPeer peer) {
        synchronized (oneAtATime) {
            try {
                Backups.Incoming backup = Backups.fetch(wire, peer);
                copy.install(backup.bytes(), backup.entry(), verdicts::skipped);
                LOG.info(
                        "Fetched the database from node {}, as of entry {}",
                        peer.getId(),
                        backup.entry().getIndex());
                return backup.entry();
            } catch (CompletionException | CannotOpenException e) {
                if (!stopping) {
                    LOG.warn(
                            "Could not fetch the database from node {}, and will try again: {}",
                            peer.getId(),
                            e.getMessage());
                }
            } catch (RuntimeException | Error e) {
                halt.accept(e);
            }
        }
        LockSupport.parkNanos(RETRY_NANOS);
        return null;
    }
}
