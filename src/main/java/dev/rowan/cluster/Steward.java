package dev.rowan.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.engine.History;
import dev.rowan.engine.Upgrade;
import dev.rowan.page.Header;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftPeer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The decisions that need every member's word: founding a cluster, and raising its format. Owned by one thread. */
final class Steward {
    private static final Logger LOG = LoggerFactory.getLogger(Steward.class);
    private static final Duration POLL = Duration.ofSeconds(1);
    private static final long POLL_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** How long a new cluster's leader waits to hear from a member that is not up yet. */
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final Raft raft;
    private final Wire wire;
    private final Admission admission;
    private long lastPollNanos = System.nanoTime() - POLL_GAP_NANOS;
    private long notLeadingNanos = System.nanoTime();
    private boolean led;
    private String lastAnnounced = "";

    Steward(Raft raft, Wire wire, Admission admission) {
        this.raft = raft;
        this.wire = wire;
        this.admission = admission;
    }

    /** Call often. */
    void tend() {
        Identity own = raft.identity();
        boolean leads = raft.leads();
        boolean due = (leads && !led) || System.nanoTime() - lastPollNanos >= POLL_GAP_NANOS;
        notLeadingNanos = leads ? notLeadingNanos : System.nanoTime();
        led = leads;
        if (!due || (own.settled() && (!leads || own.format() == Header.FORMAT_VERSION))) {
            return;
        }
        Map<RaftPeer, CompletableFuture<Report>> poll = wire.poll(raft.others(), POLL);
        lastPollNanos = System.nanoTime();
        if (own.settled()) {
            upgrade(own, poll);
            return;
        }
        if (own.isEmpty() && admission.witness() == null) {
            poll.forEach(this::lookForData);
            admission.lookedAround();
        }
        boolean heardAll = poll.values().stream()
                .allMatch(call -> !call.isCompletedExceptionally() || Wire.isOfFirstRelease(call));
        if (leads && !admission.forbidsFounding() && (heardAll || System.nanoTime() - notLeadingNanos >= GRACE_NANOS)) {
            found(poll);
        }
    }

    private void lookForData(RaftPeer node, CompletableFuture<Report> call) {
        if (Wire.isOfFirstRelease(call)) {
            if (Backups.isOffered(wire, node)) {
                admission.saw(new Admission.Witness(node.getId().toString(), false));
            }
        } else if (!call.isCompletedExceptionally() && call.join().identity().settled()) {
            admission.saw(new Admission.Witness(
                    call.join().node(), call.join().identity().isPastFirstFormat()));
        }
    }

    /** A restored member's database comes before an empty one. */
    private void found(Map<RaftPeer, CompletableFuture<Report>> poll) {
        long term = raft.term();
        Identity own = raft.identity();
        if (own.history() != null || !raft.leads()) {
            return;
        }
        Entry.Origin origin = Stream.concat(
                        Stream.of(own), Wire.answers(poll).stream().map(Report::identity))
                .map(Identity::origin)
                .filter(Entry.Origin::isRestored)
                .findFirst()
                .orElse(own.origin());
        if (poll.values().stream().anyMatch(Wire::isOfFirstRelease) && !own.isPastFirstFormat()) {
            append(new Entry(Header.FIRST_FORMAT_VERSION, UUID.randomUUID(), term, origin, List.of()));
        } else {
            History history = new History(origin.databaseId(), UUID.randomUUID(), Header.FORMAT_VERSION);
            append(new Entry(Header.FORMAT_VERSION, UUID.randomUUID(), term, origin, List.of(history.toBytes())));
        }
    }

    private void upgrade(Identity own, Map<RaftPeer, CompletableFuture<Report>> poll) {
        List<String> obstacles = new ArrayList<>();
        poll.forEach((node, call) -> {
            String obstacle = obstacle(call);
            if (obstacle != null) {
                obstacles.add("node " + node.getId() + " (" + obstacle + ")");
            }
        });
        Collections.sort(obstacles);
        if (obstacles.isEmpty() && poll.keySet().containsAll(raft.others())) {
            byte[] upgrade = new Upgrade(Header.FORMAT_VERSION).toBytes();
            append(new Entry(Header.FORMAT_VERSION, UUID.randomUUID(), raft.term(), own.origin(), List.of(upgrade)));
        } else if (!lastAnnounced.equals(obstacles.toString())) {
            lastAnnounced = obstacles.toString();
            LOG.info(
                    "The cluster stays in format version {}, waiting for {}",
                    own.format(),
                    String.join(" and ", obstacles));
        }
    }

    private static @Nullable String obstacle(CompletableFuture<Report> call) {
        if (Wire.isOfFirstRelease(call)
                || (!call.isCompletedExceptionally() && call.join().newestFormat() < Header.FORMAT_VERSION)) {
            return "it runs an earlier release";
        }
        return call.isCompletedExceptionally() ? requireNonNullElse(Wire.objection(call), "it does not answer") : null;
    }

    /** If it is lost, the next look finds the same work undone. */
    private void append(Entry entry) {
        RaftPeer self = raft.member(raft.id());
        if (self != null) {
            admission.allow(entry.format());
            wire.append(self, entry.encode()).handle((reply, failure) -> true).join();
        }
    }
}
