package dev.rowan.cluster;

import static java.util.Objects.requireNonNull;

import dev.rowan.engine.Outcome;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.exceptions.LeaderNotReadyException;
import org.apache.ratis.protocol.exceptions.ResourceUnavailableException;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Sends this node's requests to the leader, one entry at a time: whatever queued while the last was in flight makes
 * the next. A request is answered when this node applies its entry, so no outcome has to travel.
 */
final class Proposer implements Runnable {
    static final int MAX_ENTRY_BYTES = 1 << 20;

    /** How long a request waits without a leader: over an election, and short enough to tell a client in time. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final long POLL_MILLIS = 20;
    private static final int MAX_QUEUED = 8_192;

    /** A command's bytes, or none for a read that only has to know when it has caught up. */
    private record Request(byte @Nullable [] command, long queuedNanos, CompletableFuture<Outcome> reply) {
        void refuse(Refusal refusal) {
            reply.complete(new Outcome.Refused(refusal));
        }
    }

    private final BlockingQueue<Request> queue = new LinkedBlockingQueue<>(MAX_QUEUED);
    private final RaftServer.Division division;
    private final DivisionInfo raft;
    private final Wire wire;
    private final Verdicts verdicts;
    private final LocalCopy copy;
    private final UUID self = UUID.randomUUID();
    private volatile @Nullable Refusal closedBecause;
    private long sent;
    private long lastLeaderNanos = System.nanoTime();

    Proposer(RaftServer.Division division, Wire wire, Verdicts verdicts, LocalCopy copy) {
        this.raft = division.getInfo();
        this.division = division;
        this.wire = wire;
        this.verdicts = verdicts;
        this.copy = copy;
    }

    static Refusal noLeader() {
        return new Refusal(
                Code.NOT_APPLIED,
                "this node has no leader, as an election is under way or most nodes are out of reach; nothing was applied. consistency=stale reads its own copy");
    }

    /** Without a command, the reply is a refusal or says that this node has everything answered before the call. */
    synchronized CompletableFuture<Outcome> propose(byte @Nullable [] command) {
        Request request = new Request(command, System.nanoTime(), new CompletableFuture<>());
        Refusal closed = closedBecause;
        if (closed != null || !queue.offer(request)) {
            request.refuse(
                    closed != null
                            ? closed
                            : new Refusal(
                                    Code.NOT_APPLIED, "the queue is full; nothing was applied, so try again shortly"));
        }
        return request.reply;
    }

    int queued() {
        return queue.size();
    }

    @Nullable
    Refusal closedBecause() {
        return closedBecause;
    }

    /** Takes no more requests. Its thread ends once it has answered those that it has. */
    synchronized void close(Refusal because) {
        closedBecause = closedBecause == null ? because : closedBecause;
    }

    @Override
    public void run() {
        List<Request> batch = new ArrayList<>();
        try {
            while (closedBecause == null || !queue.isEmpty() || !batch.isEmpty()) {
                fill(batch);
                RaftPeerId leader = leader();
                if (leader == null) {
                    refuseOverdue(batch);
                    Thread.sleep(POLL_MILLIS);
                } else if (!batch.isEmpty()) {
                    settle(batch, send(batch, leader));
                }
            }
        } catch (InterruptedException | RuntimeException | Error e) {
            LoggerFactory.getLogger(Proposer.class).error("This node takes no more requests", e);
            close(new Refusal(
                    Code.NOT_APPLIED, "this node has stopped after an internal error; use another, and restart it"));
            queue.forEach(request -> request.refuse(requireNonNull(closedBecause)));
            settle(batch, Verdicts.Verdict.UNKNOWN);
        }
    }

    private void fill(List<Request> batch) throws InterruptedException {
        Request first = batch.isEmpty() ? queue.poll(POLL_MILLIS, TimeUnit.MILLISECONDS) : null;
        if (first != null) {
            batch.add(first);
        }
        long bytes = batch.stream().mapToLong(Proposer::bytes).sum();
        while (batch.size() < Entry.MAX_COMMANDS && bytes < MAX_ENTRY_BYTES && !queue.isEmpty()) {
            batch.add(queue.remove());
            bytes += bytes(batch.get(batch.size() - 1));
        }
    }

    private Verdicts.Verdict send(List<Request> batch, RaftPeerId leader) throws InterruptedException {
        List<byte[]> commands =
                batch.stream().map(Request::command).filter(Objects::nonNull).toList();
        Entry entry = new Entry(
                new UUID(self.getLeastSignificantBits(), ++sent), raft.getCurrentTerm(), copy.origin(), commands);
        CompletableFuture<Verdicts.Verdict> verdict = verdicts.await(entry);
        // Once the leader has answered or failed to, the entry is at or before this index, or nowhere.
        AtomicLong horizon = new AtomicLong(Long.MAX_VALUE);
        CompletableFuture<Boolean> delivered = wire.append(leader, entry.encode())
                .handle((reply, failure) -> {
                    if (wasTurnedAway(reply == null ? failure : reply.getException())) {
                        verdict.completeOnTimeout(Verdicts.Verdict.NEVER, POLL_MILLIS, TimeUnit.MILLISECONDS);
                    }
                    boolean success = reply != null && reply.isSuccess();
                    horizon.set(
                            reply != null && success
                                    ? reply.getLogIndex()
                                    : division.getRaftLog().getNextIndex() - 1);
                    return success;
                });
        // Applying may take any time, so the clock runs only while there is no sign that the entry is on its way.
        long applied = raft.getLastAppliedIndex();
        for (long hopeful = System.nanoTime(); System.nanoTime() - hopeful < PATIENCE_NANOS; ) {
            try {
                return verdict.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException | ExecutionException e) {
                boolean withLeader = !delivered.isDone() && raft.getCurrentTerm() == entry.term();
                boolean applying = raft.getLastAppliedIndex() != applied
                        || applied < division.getRaftLog().getLastCommittedIndex();
                applied = raft.getLastAppliedIndex();
                hopeful = leader() != null && (withLeader || (applying && applied < horizon.get()))
                        ? System.nanoTime()
                        : hopeful;
            }
        }
        if (delivered.getNow(false) && leader.equals(leader()) && !verdicts.fetching) {
            // A leader never sends a follower what it once confirmed, even if it has lost its disk since. A new one
            // does.
            wire.depose(leader);
        }
        return Verdicts.Verdict.UNKNOWN;
    }

    /** Leaves in the batch what is to be sent again. A read can always be. */
    private static void settle(List<Request> batch, Verdicts.Verdict verdict) {
        Iterator<Outcome> outcomes = verdict.outcomes().iterator();
        for (Request request : batch) {
            if (verdict.kind() == Verdicts.Kind.APPLIED) {
                request.reply.complete(request.command == null ? new Outcome.Dropped() : outcomes.next());
            } else if (verdict.kind() == Verdicts.Kind.UNKNOWN) {
                request.refuse(
                        request.command == null
                                ? noLeader()
                                : new Refusal(
                                        Code.OUTCOME_UNKNOWN,
                                        "this node lost touch with the cluster in mid-write, so it may or may not be applied; repeat it only with the same Idempotency-Key"));
            }
        }
        batch.removeIf(request -> request.reply.isDone());
    }

    private void refuseOverdue(List<Request> batch) {
        long now = System.nanoTime();
        Refusal closed = closedBecause;
        for (Request request : batch) {
            if (closed != null || Math.min(now - request.queuedNanos, now - lastLeaderNanos) >= PATIENCE_NANOS) {
                request.refuse(closed != null ? closed : noLeader());
            }
        }
        batch.removeIf(request -> request.reply.isDone());
    }

    private @Nullable RaftPeerId leader() {
        RaftPeerId leader = raft.isAlive() ? raft.getLeaderId() : null;
        lastLeaderNanos = leader == null ? lastLeaderNanos : System.nanoTime();
        return leader;
    }

    /** Ratis gives these before it logs anything. It also says "not the leader" of entries that it has logged. */
    private static boolean wasTurnedAway(@Nullable Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        return cause instanceof LeaderNotReadyException || cause instanceof ResourceUnavailableException;
    }

    private static int bytes(Request request) {
        return request.command == null ? 0 : request.command.length;
    }
}
