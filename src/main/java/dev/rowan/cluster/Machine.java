package dev.rowan.cluster;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftPeerProto;
import org.apache.ratis.proto.RaftProtos.RoleInfoProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.exceptions.StateMachineException;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.FileListSnapshotInfo;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.apache.ratis.util.LifeCycle;
import org.jspecify.annotations.Nullable;

/**
 * The state machine. Ratis calls it on one thread, in log order, and it returns only once the engine has applied the
 * entry, so a node that falls behind queues nothing.
 */
final class Machine extends BaseStateMachine {
    private static final CompletableFuture<Void> DONE = CompletableFuture.allOf();

    private final Raft raft;
    private final LocalCopy copy;
    private final RaftFolder folder;
    private final Snapshots snapshots;
    private final Fetcher fetcher;
    private final Admission admission;
    private final Verdicts verdicts;
    private final LongConsumer reached;
    private final Consumer<Throwable> halt;
    private final Backups backups = new Backups();
    private volatile boolean removed;

    Machine(
            Raft raft,
            LocalCopy copy,
            RaftFolder folder,
            Snapshots snapshots,
            Fetcher fetcher,
            Admission admission,
            Verdicts verdicts,
            LongConsumer reached,
            Consumer<Throwable> halt) {
        this.raft = raft;
        this.copy = copy;
        this.folder = folder;
        this.snapshots = snapshots;
        this.fetcher = fetcher;
        this.admission = admission;
        this.verdicts = verdicts;
        this.reached = reached;
        this.halt = halt;
    }

    @Override
    public void initialize(RaftServer server, RaftGroupId group, RaftStorage storage) throws IOException {
        super.initialize(server, group, storage);
        folder.syncNames();
        reinitialize();
    }

    @Override
    public void pause() {
        getLifeCycle().transition(LifeCycle.State.PAUSING);
        getLifeCycle().transition(LifeCycle.State.PAUSED);
    }

    @Override
    public void reinitialize() {
        TermIndex last = snapshots.latest();
        if (last != null) {
            setLastAppliedTermIndex(last);
            copy.reached(last);
            reached.accept(last.getIndex());
        }
        getLifeCycle().transition(LifeCycle.State.STARTING);
        getLifeCycle().transition(LifeCycle.State.RUNNING);
    }

    /** On the leader, before the entry is appended. */
    @Override
    public TransactionContext startTransaction(RaftClientRequest request) throws IOException {
        TransactionContext transaction = super.startTransaction(request);
        try {
            admission.check(request.getMessage().getContent());
            return transaction;
        } catch (RuntimeException e) {
            return transaction.setException(e);
        }
    }

    @Override
    public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
        LogEntryProto logged = transaction.getLogEntry();
        TermIndex at = TermIndex.valueOf(logged);
        haltOnFault(() -> {
            verdicts.reached(at.getTerm());
            apply(Entry.in(logged), at);
            updateLastAppliedTermIndex(at);
            reached.accept(at.getIndex());
            snapshots.applied(at, logged.getSerializedSize());
        });
        return CompletableFuture.completedFuture(Message.EMPTY);
    }

    /** Ratis's own entries, of which each term starts with one. */
    @Override
    public void notifyTermIndexUpdated(long term, long index) {
        super.notifyTermIndexUpdated(term, index);
        copy.reached(TermIndex.valueOf(term, index));
        verdicts.reached(term);
        reached.accept(index);
    }

    /** Ratis calls it just before it syncs entries. */
    @Override
    public CompletableFuture<Void> flush(long index) {
        try {
            folder.syncNewSegment();
            return DONE;
        } catch (IOException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    @Override
    public @Nullable SnapshotInfo getLatestSnapshot() {
        TermIndex last = snapshots.latest();
        return last == null ? null : new FileListSnapshotInfo(List.of(), last);
    }

    /**
     * Answers at once, with none until the fetch is done, and the leader keeps asking. While an answer is pending Ratis
     * refuses all entries, and would do so for good if the next leader had no reason to ask.
     */
    @Override
    public CompletableFuture<@Nullable TermIndex> notifyInstallSnapshotFromLeader(
            RoleInfoProto role, TermIndex firstInLog) {
        RaftPeerProto leader = role.getFollowerInfo().getLeaderInfo().getId();
        TermIndex fetched = firstInLog.getIndex() == RaftLog.LEAST_VALID_LOG_INDEX
                ? null
                : fetcher.poll(
                        Raft.peer(leader.getId().toStringUtf8(), leader.getAddress()),
                        Math.max(firstInLog.getIndex() - 1, raft.lastEntry().getIndex()));
        if (fetched != null) {
            haltOnFault(() -> snapshots.take(fetched));
        }
        return CompletableFuture.completedFuture(fetched);
    }

    /** An empty question asks for a backup, and any other for its next part. */
    @Override
    public CompletableFuture<Message> queryStale(Message question, long minIndex) {
        byte[] answer = question.getContent().isEmpty()
                ? copy.share(backups::offer)
                : backups.nextPart(question.getContent().toByteArray());
        return answer == null
                ? CompletableFuture.failedFuture(new StateMachineException("this node has no copy to give yet"))
                : CompletableFuture.completedFuture(Message.valueOf(UnsafeByteOperations.unsafeWrap(answer)));
    }

    @Override
    public void notifyLogFailed(Throwable cause, LogEntryProto entry) {
        halt.accept(cause);
    }

    /** Ratis closes a node by itself when it learns that the node is no longer a member. */
    @Override
    public void notifyServerShutdown(RoleInfoProto role, boolean wholeServer) {
        removed |= !wholeServer;
    }

    boolean wasRemoved() {
        return removed;
    }

    private void apply(@Nullable Entry entry, TermIndex at) {
        if (entry == null) {
            copy.reached(at);
            return;
        }
        if (!copy.adopt(entry.origin())) {
            fetcher.fetchFirst();
        }
        synchronized (copy) {
            verdicts.applied(entry.id(), copy.apply(at.getIndex(), entry.commands(), verdicts.isAwaited(entry.id())));
            copy.reached(at);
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
