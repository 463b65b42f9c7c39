package dev.rowan.cluster;

import dev.rowan.engine.Faults;
import dev.rowan.page.Header;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.apache.ratis.protocol.RaftPeer;
import org.jspecify.annotations.Nullable;

/** Adds and removes members for this node's clients, by asking the leader until it is done. Thread-safe. */
final class Members {
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final Duration POLL = Duration.ofSeconds(2);

    private final Raft raft;
    private final Wire wire;
    private final Reads reads;
    private final ClusterConfig config;
    private final AtomicBoolean busy = new AtomicBoolean();

    Members(Raft raft, Wire wire, Reads reads, ClusterConfig config) {
        this.raft = raft;
        this.wire = wire;
        this.reads = reads;
        this.config = config;
    }

    static Refusal conflict(String why) {
        return new Refusal(Code.MEMBERSHIP_CONFLICT, why + "; nothing was changed");
    }

    static Refusal busy() {
        return conflict("another change of the members is under way, and they go one at a time");
    }

    /** Completes with null once the change is made, or with why it was not. */
    CompletableFuture<@Nullable Refusal> change(Change change) {
        if (!busy.compareAndSet(false, true)) {
            return CompletableFuture.completedFuture(busy());
        }
        return Threads.<@Nullable Refusal>supply("rowan-members", () -> {
            try {
                check(change);
                askLeader(change);
                awaitEffect(change);
                return null;
            } catch (RuntimeException e) {
                return Faults.explain(e);
            } finally {
                busy.set(false);
            }
        });
    }

    private void check(Change change) {
        String address = change.address();
        if (address != null && (!Addresses.isId(change.id()) || Addresses.parse(address) == null)) {
            throw new Refusal(
                    Code.BAD_PARAMETER,
                    "a member needs an \"id\" of 1 to 63 letters, digits, - or _, and the HOST:PORT of its Raft port as its \"address\"");
        }
        if (address != null && config.loopbackOnly() && !Addresses.isLoopback(address)) {
            throw new Refusal(
                    Code.BAD_PARAMETER,
                    address
                            + " is not a loopback address; restart the nodes with --peer-cert, --peer-key and --peer-ca, or with --allow-plain-peers");
        }
        Refusal behind = reads.catchUp().join();
        if (behind != null) {
            throw behind;
        }
        Map<String, String> members = raft.members();
        if (address == null && !members.containsKey(change.id())) {
            throw new Refusal(
                    Code.NOT_FOUND,
                    "there is no member " + Refusal.quote(change.id()) + "; the members are " + members.keySet());
        }
        if (address != null && (members.containsKey(change.id()) || members.containsValue(address))) {
            throw new Refusal(
                    Code.ALREADY_EXISTS,
                    "a member has this id or this address already: " + members + ". Remove it first");
        }
        // The first release knows only the addresses that it was started with.
        if (address != null && raft.identity().isInFirstFormat()) {
            throw Faults.upgradePending(Header.FIRST_FORMAT_VERSION + 1);
        }
    }

    /** A leader that finds the change made says so, which makes it safe to ask again. */
    private void askLeader(Change change) {
        RaftPeer leader = null;
        for (long heard = System.nanoTime();
                System.nanoTime() - heard < PATIENCE_NANOS;
                LockSupport.parkNanos(PAUSE_NANOS)) {
            // A node that is being removed stops hearing from its leader.
            RaftPeer known = raft.leader();
            leader = known == null ? leader : known;
            if (leader == null) {
                continue;
            }
            CompletableFuture<byte[]> call = wire.change(leader, change.encode());
            if (Wire.isOfFirstRelease(call)) {
                throw Faults.upgradePending(Header.FIRST_FORMAT_VERSION + 1);
            }
            Change.Progress progress =
                    call.isCompletedExceptionally() ? Change.Progress.ASK_ANOTHER : Change.Progress.decode(call.join());
            if (progress == Change.Progress.MADE) {
                return;
            }
            heard = progress == Change.Progress.UNDER_WAY ? System.nanoTime() : heard;
        }
        throw new Refusal(
                Code.OUTCOME_UNKNOWN,
                "this node lost touch with the leader, so the change may or may not be made; GET /v1/cluster shows the members");
    }

    /** So that this node's next answer shows the change, and a new member takes requests, unless either has died. */
    private void awaitEffect(Change change) {
        String address = change.address();
        for (long heard = System.nanoTime();
                System.nanoTime() - heard < PATIENCE_NANOS;
                LockSupport.parkNanos(PAUSE_NANOS)) {
            List<Report> joiner = address == null
                    ? List.of()
                    : Wire.answers(wire.poll(List.of(Raft.peer(change.id(), address)), POLL));
            boolean shown = change.isMadeIn(raft.members()) || change.id().equals(raft.self());
            if (shown && (address == null || joiner.stream().anyMatch(Report::ready))) {
                return;
            }
            heard = joiner.stream()
                                    .anyMatch(report -> !report.ready()
                                            && report.quorum().members().contains(change.id()))
                            && raft.leader() != null
                    ? System.nanoTime()
                    : heard;
        }
    }
}
