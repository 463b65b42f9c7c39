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
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.exceptions.LeaderNotReadyException;
import org.apache.ratis.protocol.exceptions.LeaderSteppingDownException;
import org.apache.ratis.protocol.exceptions.StateMachineException;
import org.jspecify.annotations.Nullable;

/**
 * Sends this node's requests to the leader, one entry at a time: whatever queued while the last was in flight makes
 * the next. A request is answered when this node applies its entry, so no outcome has to travel.
 */
final class Proposer implements Runnable {
    static final int MAX_ENTRY_BYTES = 1 << 20;

    /** How long a request waits without a leader: over an election, and short enough to tell a client in time. */
    static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final long POLL_MILLIS = 20;
    private static final long RETRY_MILLIS = 5;
    private static final int MAX_QUEUED = 8_192;

    /** Takes an entry to the leader. */
    interface Courier {
        CompletableFuture<RaftClientReply> append(RaftPeer leader, byte[] entry);
    }

    /** A command's bytes, or none for a read that only has to know when it has caught up. */
    private record Request(byte @Nullable [] command, long queuedNanos, CompletableFuture<Outcome> reply) {
        void refuse(Refusal refusal) {
            reply.complete(new Outcome.Refused(refusal));
        }
    }

    private final BlockingQueue<Request> queue = new LinkedBlockingQueue<>(MAX_QUEUED);
    private final Raft raft;
    private final Courier courier;
    private final Verdicts verdicts;
    private final Standing standing;
    private final UUID self = UUID.randomUUID();
    private long sent;
    private long lastLeaderNanos = System.nanoTime();

    Proposer(Raft raft, Courier courier, Verdicts verdicts, Standing standing) {
        this.raft = raft;
        this.courier = courier;
        this.verdicts = verdicts;
        this.standing = standing;
    }

    static Refusal catchingUp() {
        return new Refusal(Code.NOT_APPLIED, "this node is catching up with the cluster; nothing was applied");
    }

    static Refusal noLeader() {
        return new Refusal(
                Code.NOT_APPLIED,
                "this node has no leader, as an election is under way or most nodes are out of reach; nothing was applied. consistency=stale reads its own copy, but not under a key or a table's access rules");
    }

    /** Without a command, the reply is a refusal or says that this node has everything answered before the call. */
    synchronized CompletableFuture<Outcome> propose(byte @Nullable [] command) {
        Request request = new Request(command, System.nanoTime(), new CompletableFuture<>());
        Refusal closed = standing.whyLeft();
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

    boolean isClosed() {
        return standing.whyLeft() != null;
    }

    /** Ends once the node has left the cluster, and all that came before is answered. */
    @Override
    public void run() {
        List<Request> batch = new ArrayList<>();
        try {
            while (!batch.isEmpty() || !isDrained()) {
                fill(batch);
                // The term comes first: an entry for an earlier one is sent again, but one for a later would be lost.
                long term = raft.term();
                RaftPeer leader = leader();
                if (leader == null || hasLeft()) {
                    refuseOverdue(batch);
                    Thread.sleep(RETRY_MILLIS);
                } else if (!batch.isEmpty()) {
                    settle(batch, send(batch, term, leader));
                }
            }
        } catch (InterruptedException | RuntimeException | Error e) {
            standing.halt(e);
            synchronized (this) {
                queue.forEach(request -> request.refuse(requireNonNull(standing.whyLeft())));
            }
            settle(batch, Verdicts.Verdict.UNKNOWN);
        }
    }

    private synchronized boolean isDrained() {
        return isClosed() && queue.isEmpty();
    }

    /** A node that is only stopping still applies the log. */
    private boolean hasLeft() {
        return isClosed() && standing.departure() != Standing.Departure.STOPPED;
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

    private Verdicts.Verdict send(List<Request> batch, long term, RaftPeer leader) throws InterruptedException {
        List<byte[]> commands =
                batch.stream().map(Request::command).filter(Objects::nonNull).toList();
        Identity own = raft.identity();
        Entry entry =
                new Entry(own.format(), new UUID(self.getLeastSignificantBits(), ++sent), term, own.origin(), commands);
        CompletableFuture<Verdicts.Verdict> verdict = verdicts.await(entry);
        // Once the leader has answered or failed to, the entry is at or before this index, or nowhere.
        AtomicLong horizon = new AtomicLong(Long.MAX_VALUE);
        CompletableFuture<Boolean> delivered = courier.append(leader, entry.encode())
                .handle((reply, failure) -> {
                    Throwable why = reply == null ? failure : reply.getException();
                    if (isNotYet(why)) {
                        verdict.completeOnTimeout(Verdicts.Verdict.NEVER, RETRY_MILLIS, TimeUnit.MILLISECONDS);
                    } else if (why instanceof StateMachineException || (why != null && Wire.objection(why) != null)) {
                        verdict.complete(Verdicts.Verdict.TURNED_AWAY);
                    }
                    horizon.set(
                            reply != null && reply.isSuccess()
                                    ? reply.getLogIndex()
                                    : raft.lastEntry().getIndex());
                    return true;
                });
        // Applying may take any time, so the clock runs only while there is no sign that the entry is on its way.
        long applied = raft.applied();
        for (long hopeful = System.nanoTime(); System.nanoTime() - hopeful < PATIENCE_NANOS; ) {
            try {
                return verdict.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException | ExecutionException e) {
                boolean withLeader = !delivered.isDone() && raft.term() == entry.term();
                boolean applying = raft.applied() != applied || applied < raft.committed();
                applied = raft.applied();
                hopeful = leader() != null && (withLeader || (applying && applied < horizon.get()))
                        ? System.nanoTime()
                        : hopeful;
            }
        }
        return Verdicts.Verdict.UNKNOWN;
    }

    /** Leaves in the batch what is to be sent again. A read can always be. */
    private static void settle(List<Request> batch, Verdicts.Verdict verdict) {
        Iterator<Outcome> outcomes = verdict.outcomes().iterator();
        for (Request request : batch) {
            if (verdict.kind() == Verdicts.Kind.APPLIED) {
                request.reply.complete(request.command == null ? new Outcome.Dropped() : outcomes.next());
            } else if (verdict.kind() == Verdicts.Kind.TURNED_AWAY) {
                request.refuse(
                        new Refusal(
                                Code.NOT_APPLIED,
                                "the leader takes no entries from this node, whose release or settings differ; nothing was applied. Use another node"));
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
        Refusal closed = standing.whyLeft();
        for (Request request : batch) {
            if (closed != null || Math.min(now - request.queuedNanos, now - lastLeaderNanos) >= PATIENCE_NANOS) {
                request.refuse(closed != null ? closed : noLeader());
            }
        }
        batch.removeIf(request -> request.reply.isDone());
    }

    private @Nullable RaftPeer leader() {
        RaftPeer leader = raft.leader();
        lastLeaderNanos = leader == null ? lastLeaderNanos : System.nanoTime();
        return leader;
    }

    /**
     * Ratis gives these two only before it logs anything. It says "not the leader" and "resource unavailable" also of
     * entries that it has logged, so after those only the log can tell.
     */
    private static boolean isNotYet(@Nullable Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        return cause instanceof LeaderNotReadyException || cause instanceof LeaderSteppingDownException;
    }

    private static int bytes(Request request) {
        return request.command == null ? 0 : request.command.length;
    }
}
