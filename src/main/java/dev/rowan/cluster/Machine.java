package dev.rowan.cluster;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.engine.DataDirectory;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RoleInfoProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.exceptions.StateMachineException;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.FileListSnapshotInfo;
import org.apache.ratis.util.LifeCycle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The state machine. Ratis calls it on one thread, in log order, and it returns only once the engine has applied the
 * entry, so a node that falls behind queues nothing.
 */
final class Machine extends BaseStateMachine {
    private static final Logger LOGGER = LoggerFactory.getLogger(Machine.class);

    /** Roughly what Ratis adds to an entry, so that a log of empty ones is trimmed too. */
    private static final int ENTRY_OVERHEAD_BYTES = 256;

    private final LocalCopy copy;
    private final RaftFolder folder;
    private final Verdicts verdicts;
    private final Supplier<Wire> wire;
    private final Consumer<Throwable> halt;
    private final ClusterConfig config;
    private final Backups backups = new Backups();
    private volatile @Nullable TermIndex snapshot;
    private volatile boolean stopping;
    private long bytesSinceSnapshot;
    private boolean askedForSnapshot;

    /** The last entry that the copy has, which a fetched backup may put ahead of Ratis. Guarded by the copy. */
    private TermIndex copyEntry = TermIndex.valueOf(0, 0);

    Machine(
            LocalCopy copy,
            RaftFolder folder,
            Verdicts verdicts,
            Supplier<Wire> wire,
            Consumer<Throwable> halt,
            ClusterConfig config) {
        this.copy = copy;
        this.folder = folder;
        this.verdicts = verdicts;
        this.wire = wire;
        this.halt = halt;
        this.config = config;
    }

    @Override
    public void initialize(RaftServer server, RaftGroupId group, RaftStorage storage) throws IOException {
        super.initialize(server, group, storage);
        reinitialize();
    }

    @Override
    public void pause() {
        getLifeCycle().transition(LifeCycle.State.PAUSING);
        getLifeCycle().transition(LifeCycle.State.PAUSED);
    }

    @Override
    public void reinitialize() {
        TermIndex last = folder.snapshot();
        snapshot = last;
        if (last != null) {
            setLastAppliedTermIndex(last);
            reached(last);
        }
        getLifeCycle().transition(LifeCycle.State.STARTING);
        getLifeCycle().transition(LifeCycle.State.RUNNING);
    }

    @Override
    public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
        LogEntryProto logged = transaction.getLogEntry();
        byte[] bytes = logged.getStateMachineLogEntry().getLogData().toByteArray();
        haltOnFault(() -> apply(Entry.decode(bytes), TermIndex.valueOf(logged)));
        updateLastAppliedTermIndex(logged.getTerm(), logged.getIndex());
        bytesSinceSnapshot += bytes.length + ENTRY_OVERHEAD_BYTES;
        // Ratis discounts the votes of empty nodes only for a candidate that knows of a commit, and after a restart
        // only a snapshot tells it of one. So the first comes at once.
        if (bytesSinceSnapshot >= config.logBytes() || (snapshot == null && !askedForSnapshot)) {
            askedForSnapshot = true;
            bytesSinceSnapshot = 0;
            wire.get().snapshot();
        }
        return CompletableFuture.completedFuture(Message.EMPTY);
    }

    /** Ratis's own entries, of which each term starts with one. */
    @Override
    public void notifyTermIndexUpdated(long term, long index) {
        super.notifyTermIndexUpdated(term, index);
        reached(TermIndex.valueOf(term, index));
        verdicts.reached(term);
    }

    @Override
    public long takeSnapshot() {
        TermIndex last = getLastAppliedTermIndex();
        if (!copy.hasJoined() || copy.engine().whyNotReady() != null) {
            return RaftLog.INVALID_LOG_INDEX;
        }
        haltOnFault(() -> {
            copy.checkpoint(last.getIndex());
            recordSnapshot(last);
        });
        return last.getIndex();
    }

    @Override
    public @Nullable SnapshotInfo getLatestSnapshot() {
        TermIndex last = snapshot;
        return last == null ? null : new FileListSnapshotInfo(List.of(), last);
    }

    @Override
    public CompletableFuture<TermIndex> notifyInstallSnapshotFromLeader(RoleInfoProto role, TermIndex firstInLog) {
        RaftPeerId leader = RaftPeerId.valueOf(
                role.getFollowerInfo().getLeaderInfo().getId().getId());
        Supplier<TermIndex> install = () -> {
            synchronized (backups) {
                TermIndex entry = fetchFrom(leader);
                recordSnapshot(entry);
                return entry;
            }
        };
        return CompletableFuture.supplyAsync(install, work -> new Thread(work, "rowan-fetch").start());
    }

    /** An empty question asks for a backup, and any other for its next part. */
    @Override
    public CompletableFuture<Message> queryStale(Message question, long minIndex) {
        if (!question.getContent().isEmpty()) {
            return CompletableFuture.completedFuture(
                    Wire.message(backups.nextPart(question.getContent().toByteArray())));
        }
        if (!copy.hasJoined()) {
            return CompletableFuture.failedFuture(new StateMachineException("this node has no copy yet"));
        }
        synchronized (copy) {
            return copy.isAhead(copyEntry.getIndex()) || copy.engine().isHalted()
                    ? CompletableFuture.failedFuture(new StateMachineException("this node is recovering"))
                    : CompletableFuture.completedFuture(
                            Wire.message(backups.offer(copy.engine().read(), copyEntry)));
        }
    }

    @Override
    public void notifyLogFailed(Throwable cause, LogEntryProto entry) {
        halt.accept(cause);
    }

    /** Ratis waits for the entry in hand before it closes, so one that waits for a peer must give up. */
    void stopWaiting() {
        stopping = true;
    }

    private void apply(Entry entry, TermIndex at) {
        verdicts.reached(at.getTerm());
        if (entry.term() != at.getTerm()) {
            return;
        }
        if (!copy.hasJoined() && !entry.origin().equals(copy.origin())) {
            adopt(entry.origin());
        }
        synchronized (copy) {
            verdicts.applied(entry.id(), copy.apply(at.getIndex(), entry.commands(), verdicts.isAwaited(entry.id())));
            reached(at);
        }
    }

    /** The cluster's first entry came from a node with another database than this one's. */
    private void adopt(Entry.Origin origin) {
        if (DataDirectory.isRestored(copy.origin().databaseId())) {
            throw new CannotOpenException(
                    "this node was restored from a backup that the cluster did not start from; restore the same one on every node, or empty this node's data directory");
        }
        if (!DataDirectory.isRestored(origin.databaseId())) {
            copy.startAs(origin);
            return;
        }
        List<String> others = config.peers().keySet().stream()
                .filter(peer -> !peer.equals(config.node()))
                .toList();
        for (int turn = 0; !copy.hasJoined(); turn++) {
            if (stopping) {
                throw new CannotOpenException("the node stopped before a peer could give it the database");
            }
            try {
                synchronized (backups) {
                    if (!copy.hasJoined()) {
                        fetchFrom(RaftPeerId.valueOf(others.get(turn % others.size())));
                    }
                }
            } catch (CompletionException | CannotOpenException e) {
                LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
            }
        }
    }

    /** One at a time: callers hold the monitor of the backups. */
    private TermIndex fetchFrom(RaftPeerId peer) {
        try {
            verdicts.fetching = true;
            Backups.Incoming backup = Backups.fetch(wire.get(), peer);
            copy.install(backup.bytes(), backup.entry().getIndex());
            verdicts.skipped();
            reached(backup.entry());
            LOGGER.info(
                    "Fetched the database from node {}, as of entry {}",
                    peer,
                    backup.entry().getIndex());
            return backup.entry();
        } catch (CompletionException | CannotOpenException e) {
            LOGGER.warn("Could not fetch the database from node {}, and will try again: {}", peer, e.getMessage());
            throw e;
        } catch (RuntimeException e) {
            halt.accept(e);
            throw e;
        } finally {
            verdicts.fetching = false;
        }
    }

    private void reached(TermIndex entry) {
        synchronized (copy) {
            copyEntry = entry.getIndex() >= copyEntry.getIndex() ? entry : copyEntry;
        }
    }

    private void recordSnapshot(TermIndex entry) {
        synchronized (folder) {
            TermIndex last = snapshot;
            if (last == null || entry.getIndex() > last.getIndex()) {
                folder.setSnapshot(entry);
                snapshot = entry;
            }
        }
    }

    /** Ratis stops applying at an exception, and leaves the group. */
    private void haltOnFault(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException | Error e) {
            halt.accept(e);
            throw e;
        }
    }
}
