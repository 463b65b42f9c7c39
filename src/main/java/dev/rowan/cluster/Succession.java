package dev.rowan.cluster;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.ratis.client.impl.ClientProtoUtils;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftGroupMemberId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the next leader sooner than an election timeout would: a leader that stops hands over, and the followers of one
 * that was killed notice its connections close. Either only starts an election, so safety stays Raft's. Thread-safe.
 */
final class Succession {
    private static final Logger LOG = LoggerFactory.getLogger(Succession.class);
    private static final Duration POLL = Duration.ofMillis(300);
    private static final long HANDOVER_MILLIS = 1_500;

    /** The others may notice a moment later. After that, the election timeout is near anyway. */
    private static final int LOOKS = 10;

    private static final long LOOK_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final Comparator<Report> FITNESS =
            Comparator.comparing(Report::lastEntry).thenComparing(Report::node);

    private final Raft raft;
    private final Wire wire;
    private final AtomicBoolean looking = new AtomicBoolean();
    private volatile boolean orphaned;

    Succession(Raft raft, Wire wire) {
        this.raft = raft;
        this.wire = wire;
    }

    boolean isOrphaned() {
        return orphaned;
    }

    void heardFromLeader() {
        orphaned = false;
    }

    void lostConnection() {
        orphaned = true;
        if (looking.compareAndSet(false, true)) {
            Threads.start("rowan-succession", () -> {
                try {
                    for (int look = 0; look < LOOKS && orphaned && raft.info().isAlive() && !tryStanding(); look++) {
                        LockSupport.parkNanos(LOOK_GAP_NANOS);
                    }
                } finally {
                    looking.set(false);
                }
            });
        }
    }

    /** If this node leads, waits until another does, or has failed to. Writes go on while it chooses one. */
    void handOver() {
        RaftPeer heir = raft.leads() ? heir() : null;
        if (heir == null) {
            return;
        }
        TransferLeadershipRequest request = new TransferLeadershipRequest(
                raft.client(), raft.id(), RaftSetup.GROUP, raft.nextCall(), heir.getId(), HANDOVER_MILLIS);
        try {
            RaftClientReply reply = raft.server().transferLeadership(request);
            if (!reply.isSuccess()) {
                throw reply.getException();
            }
            LOG.info("Handed the lead over to node {}", heir.getId());
        } catch (IOException e) {
            LOG.warn("Could not hand the lead over to node {}: {}", heir.getId(), e.getMessage());
        }
    }

    /** The ready node with the longest log or, failing that, a live one of the first release, which cannot say. */
    private @Nullable RaftPeer heir() {
        Map<RaftPeer, CompletableFuture<Report>> poll = wire.poll(raft.others(), POLL);
        return Wire.answers(poll).stream()
                .filter(Report::ready)
                .max(FITNESS)
                .map(best -> raft.member(RaftPeerId.valueOf(best.node())))
                .or(() -> poll.keySet().stream()
                        .filter(node -> Wire.isOfFirstRelease(requireNonNull(poll.get(node))))
                        .findFirst())
                .orElse(null);
    }

    /** Stands only if a majority has lost the leader, so one node with a bad link deposes nobody. */
    private boolean tryStanding() {
        RaftPeer leader = raft.leader();
        if (leader == null || !raft.info().isFollower()) {
            return true;
        }
        Report own = Report.of(raft, true, true);
        List<Report> reports = Wire.answers(wire.poll(raft.others(), POLL));
        List<Report> orphans = Stream.concat(Stream.of(own), reports.stream())
                .filter(report -> report.orphaned() && report.term() == own.term())
                .filter(report -> report.identity().sharesHistory(own.identity()))
                .toList();
        if (reports.stream().anyMatch(Report::leads)) {
            return true;
        }
        if (!own.quorum().isMetBy(orphans.stream().map(Report::node).toList())
                || !Collections.max(orphans, FITNESS).equals(own)) {
            return false;
        }
        StartLeaderElectionRequestProto order = StartLeaderElectionRequestProto.newBuilder()
                .setServerRequest(ClientProtoUtils.toRaftRpcRequestProtoBuilder(
                        RaftGroupMemberId.valueOf(leader.getId(), RaftSetup.GROUP), raft.id()))
                .setLeaderLastEntry(own.lastEntry().toProto())
                .build();
        try {
            // Ratis declines if the term has moved on meanwhile.
            raft.server().startLeaderElection(order);
        } catch (IOException e) {
            LOG.debug("Did not stand for election: {}", e.getMessage());
        }
        return true;
    }
}
