package dev.rowan.cluster;

import dev.rowan.engine.Faults;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.exceptions.ReconfigurationTimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The leader's side of a {@link Change}: one at a time, and only if the cluster can work afterwards. Thread-safe. */
final class Reconfiguration {
    private static final Logger LOG = LoggerFactory.getLogger(Reconfiguration.class);
    private static final Duration POLL = Duration.ofSeconds(2);
    private static final long ANSWER_MILLIS = 2_000;

    /** A joiner that was started just now may not be listening yet. */
    private static final long START_NANOS = TimeUnit.SECONDS.toNanos(10);

    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private record Attempt(Change change, CompletableFuture<byte[]> answer) {}

    private final Raft raft;
    private final Wire wire;
    private final Succession succession;
    private @Nullable Attempt last;

    Reconfiguration(Raft raft, Wire wire, Succession succession) {
        this.raft = raft;
        this.wire = wire;
        this.succession = succession;
    }

    /** Starts the change unless it has been, and soon says how far it is. */
    synchronized CompletableFuture<byte[]> answer(byte[] request) {
        Change change = Change.decode(request);
        Attempt attempt = last;
        boolean same = attempt != null && attempt.change.equals(change);
        if (attempt != null && !same && !attempt.answer.isDone()) {
            return CompletableFuture.completedFuture(Change.Progress.encode(Members.busy()));
        }
        if (attempt == null
                || !same
                || Arrays.equals(attempt.answer.getNow(null), Change.Progress.ASK_ANOTHER.encode())) {
            attempt = new Attempt(change, Threads.supply("rowan-reconfigure", () -> attempt(change)));
            last = attempt;
        }
        return attempt.answer
                .copy()
                .completeOnTimeout(Change.Progress.UNDER_WAY.encode(), ANSWER_MILLIS, TimeUnit.MILLISECONDS);
    }

    private byte[] attempt(Change change) {
        try {
            return make(change).encode();
        } catch (ReconfigurationTimeoutException e) {
            return Change.Progress.encode(new Refusal(
                    Code.NOT_APPLIED,
                    "node " + change.id() + " stopped answering before it had caught up; nothing was changed"));
        } catch (IOException e) {
            LOG.debug("A change of the members will be asked for again: {}", e.getMessage());
            return Change.Progress.ASK_ANOTHER.encode();
        } catch (RuntimeException e) {
            return Change.Progress.encode(Faults.explain(e));
        }
    }

    private Change.Progress make(Change change) throws IOException {
        if (!raft.leads()) {
            return Change.Progress.ASK_ANOTHER;
        }
        Map<String, String> before = raft.members();
        Map<String, String> after = change.appliedTo(before);
        // Without a change, Ratis only confirms that the last one is committed.
        if (!change.isMadeIn(before)) {
            String address = change.address();
            if (address == null) {
                checkSurvivors(change.id(), after);
            } else if (before.containsKey(change.id()) || before.containsValue(address)) {
                throw Members.busy();
            } else {
                checkJoiner(Raft.peer(change.id(), address));
            }
        }
        if (!after.containsKey(raft.self())) {
            succession.handOver();
            return Change.Progress.ASK_ANOTHER;
        }
        SetConfigurationRequest.Arguments swap = SetConfigurationRequest.Arguments.newBuilder()
                .setMode(SetConfigurationRequest.Mode.COMPARE_AND_SET)
                .setServersInCurrentConf(Raft.peers(before))
                .setServersInNewConf(Raft.peers(after))
                .build();
        RaftClientReply reply = raft.server()
                .setConfiguration(
                        new SetConfigurationRequest(raft.client(), raft.id(), RaftSetup.GROUP, raft.nextCall(), swap));
        if (!reply.isSuccess()) {
            throw reply.getException();
        }
        LOG.info("The members are now {}", after);
        return Change.Progress.MADE;
    }

    /** A change that the new members cannot commit would stop the cluster, and could not be taken back. */
    private void checkSurvivors(String leaving, Map<String, String> after) {
        if (after.isEmpty()) {
            throw Members.conflict(leaving + " is the last member; 'recover' makes a single server of it");
        }
        Identity own = raft.identity();
        Set<String> live = new TreeSet<>();
        wire.poll(Raft.peers(after), POLL).forEach((node, call) -> {
            if (call.isCompletedExceptionally()
                    ? own.isInFirstFormat()
                            && (Wire.isOfFirstRelease(call) || Report.OTHER_SECRET.equals(Wire.objection(call)))
                    : own.sharesHistory(call.join().identity())) {
                live.add(node.getId().toString());
            }
        });
        if (!new Quorum(List.copyOf(after.keySet()), List.of()).isMetBy(live)) {
            throw Members.conflict("without " + leaving + ", only " + live + " of " + after.keySet()
                    + " would be up, which is no majority. Remove a member that is down first");
        }
    }

    private void checkJoiner(RaftPeer joiner) {
        String who = "node " + joiner.getId() + " at " + joiner.getAddress();
        CompletableFuture<Report> call = wire.report(joiner, POLL);
        for (long start = System.nanoTime();
                Wire.objection(call) == null && call.isCompletedExceptionally();
                call = wire.report(joiner, POLL)) {
            if (Wire.isOfFirstRelease(call)) {
                throw Members.conflict(who + " runs a release that is too old for this cluster");
            }
            if (System.nanoTime() - start >= START_NANOS) {
                throw new Refusal(
                        Code.NOT_APPLIED, who + " does not answer; start it with --join first. Nothing was changed");
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        }
        if (call.isCompletedExceptionally()) {
            throw Members.conflict(
                    who + " cannot join: " + Wire.objection(call) + ". It needs --join and an empty directory");
        }
        Report report = call.join();
        if (report.newestFormat() < raft.identity().format()) {
            throw Members.conflict(who + " runs a release that is too old for this cluster");
        }
        if (report.quorum().members().contains(report.node())) {
            throw Members.conflict(who + " is not waiting to be added. It needs --join and an empty directory");
        }
    }
}
