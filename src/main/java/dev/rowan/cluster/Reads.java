package dev.rowan.cluster;

import dev.rowan.engine.Outcome;
import dev.rowan.table.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.ratis.protocol.RaftPeer;
import org.jspecify.annotations.Nullable;

/**
 * Tells reads when this node has every write answered before they came, without writing anything. All that came while
 * the last {@link Confirmation} was under way share the next, and none waits for more than the index that it gives.
 */
final class Reads implements Runnable {
    /** How long those who settled the last round get to settle this one, before everyone is asked. */
    private static final long HEDGE_MILLIS = 10;

    private static final Duration ROUND = Duration.ofMillis(500);

    /** A round costs as much as several reads, so while they pour in, a batch stays open for up to so many pauses. */
    private static final int MAX_LINGERS = 8;

    private static final long LINGER_NANOS = TimeUnit.MICROSECONDS.toNanos(200);
    private static final int CROWD = 4;

    private static final long RETRY_MILLIS = 10;
    private static final long IDLE_MILLIS = 100;

    /** Reads that are answered together. */
    private static final class Batch {
        final CompletableFuture<@Nullable Refusal> reply = new CompletableFuture<>();
        long hopefulNanos = System.nanoTime();
        long index;
        int reads;
    }

    private final Raft raft;
    private final Wire wire;
    private final Proposer proposer;
    private final Standing standing;

    /** Guarded by this, like the two below. */
    private @Nullable Batch open;

    /** Confirmed, and waiting for their index. */
    private final List<Batch> waiting = new ArrayList<>();

    private long applied = -1;

    /** Owned by the thread, like those below. */
    private final List<Batch> unconfirmed = new ArrayList<>();

    private List<String> witnesses = List.of();
    private long appliedAtLastLook;
    private boolean crowded;

    Reads(Raft raft, Wire wire, Proposer proposer, Standing standing) {
        this.standing = standing;
        this.raft = raft;
        this.wire = wire;
        this.proposer = proposer;
    }

    /** Completes with null once this node has caught up, or with why it cannot. Others share the future. */
    synchronized CompletableFuture<@Nullable Refusal> catchUp() {
        Refusal closed = standing.whyLeft();
        if (closed != null) {
            return CompletableFuture.completedFuture(closed);
        }
        if (open == null) {
            open = new Batch();
            notifyAll();
        }
        open.reads++;
        return open.reply;
    }

    /** This node has applied all up to the index. */
    void reached(long index) {
        List<Batch> due;
        synchronized (this) {
            applied = Math.max(applied, index);
            due = takeWaiting(batch -> batch.index <= applied);
        }
        due.forEach(batch -> batch.reply.complete(null));
    }

    @Override
    public void run() {
        try {
            while (standing.whyLeft() == null) {
                gather();
                closeBatch();
                if (!unconfirmed.isEmpty() && !confirm()) {
                    Thread.sleep(RETRY_MILLIS);
                }
                refuseOverdue();
            }
        } catch (InterruptedException | RuntimeException | Error e) {
            standing.halt(e);
        }
        synchronized (this) {
            unconfirmed.addAll(takeWaiting(batch -> true));
            if (open != null) {
                unconfirmed.add(open);
            }
        }
        unconfirmed.forEach(batch -> batch.reply.complete(standing.whyLeft()));
    }

    /** A lone read never lingers. */
    private void gather() throws InterruptedException {
        int reads = awaitReads();
        int before = 0;
        for (int lingers = 0; crowded && reads > before && lingers < MAX_LINGERS; lingers++) {
            LockSupport.parkNanos(LINGER_NANOS);
            before = reads;
            reads = awaitReads();
        }
    }

    @SuppressWarnings("WaitNotInLoop") // The thread's loop comes back.
    private synchronized int awaitReads() throws InterruptedException {
        if (open == null && unconfirmed.isEmpty()) {
            wait(IDLE_MILLIS);
        }
        return open == null ? 0 : open.reads;
    }

    private synchronized void closeBatch() {
        crowded = open != null && open.reads >= CROWD;
        if (open != null) {
            unconfirmed.add(open);
            open = null;
        }
    }

    private boolean confirm() throws InterruptedException {
        Identity own = raft.identity();
        if (!own.settled() || raft.leader() == null) {
            return false;
        }
        if (own.isInFirstFormat()) {
            unconfirmed.forEach(this::passThroughLog);
            unconfirmed.clear();
            return true;
        }
        Confirmation.Result result = askAround(own);
        witnesses = result == null ? List.of() : result.witnesses();
        if (result == null) {
            return false;
        }
        synchronized (this) {
            for (Batch batch : unconfirmed) {
                batch.index = result.index();
                batch.hopefulNanos = System.nanoTime();
                waiting.add(batch);
            }
        }
        unconfirmed.clear();
        reached(-1);
        return true;
    }

    /** Members of the first release cannot be asked for their term, so the reads wait for an entry instead. */
    @SuppressWarnings("FutureReturnValueIgnored") // It never completes exceptionally.
    private void passThroughLog(Batch batch) {
        proposer.propose(null)
                .thenAccept(outcome ->
                        batch.reply.complete(outcome instanceof Outcome.Refused refused ? refused.refusal() : null));
    }

    private Confirmation.@Nullable Result askAround(Identity own) throws InterruptedException {
        Confirmation round = new Confirmation(own);
        round.add(Report.of(raft, false, true));
        Map<Boolean, List<RaftPeer>> byTrust = raft.others().stream()
                .collect(Collectors.partitioningBy(
                        peer -> witnesses.contains(peer.getId().toString())));
        List<CompletableFuture<?>> calls = new ArrayList<>();
        Confirmation.Result quick = ask(byTrust.getOrDefault(true, List.of()), round, calls, HEDGE_MILLIS);
        return quick != null ? quick : ask(byTrust.getOrDefault(false, List.of()), round, calls, ROUND.toMillis());
    }

    /** Waits until the round is settled, or all calls so far have ended, or the time is up. */
    private Confirmation.@Nullable Result ask(
            List<RaftPeer> nodes, Confirmation round, List<CompletableFuture<?>> calls, long millis)
            throws InterruptedException {
        nodes.forEach(node -> calls.add(wire.reportForRead(node, ROUND).thenAccept(round::add)));
        try {
            CompletableFuture.anyOf(round.result(), CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new)))
                    .get(millis, TimeUnit.MILLISECONDS);
            return round.result().getNow(null);
        } catch (ExecutionException | TimeoutException e) {
            return round.result().getNow(null);
        }
    }

    /** Applying may take any time, so a batch's clock runs only while there is no sign that its index is on its way. */
    private void refuseOverdue() {
        long now = System.nanoTime();
        long committed = raft.committed();
        Predicate<Batch> isOverdue = batch -> now - batch.hopefulNanos >= Proposer.PATIENCE_NANOS;
        List<Batch> behind;
        synchronized (this) {
            for (Batch batch : waiting) {
                batch.hopefulNanos = applied < committed || applied != appliedAtLastLook ? now : batch.hopefulNanos;
            }
            appliedAtLastLook = applied;
            behind = takeWaiting(isOverdue);
        }
        behind.forEach(batch -> batch.reply.complete(Proposer.catchingUp()));
        unconfirmed.stream().filter(isOverdue).forEach(batch -> batch.reply.complete(Proposer.noLeader()));
        unconfirmed.removeIf(isOverdue);
    }

    private synchronized List<Batch> takeWaiting(Predicate<Batch> which) {
        if (waiting.isEmpty()) {
            return List.of();
        }
        List<Batch> taken = waiting.stream().filter(which).toList();
        waiting.removeAll(taken);
        return taken;
    }
}
