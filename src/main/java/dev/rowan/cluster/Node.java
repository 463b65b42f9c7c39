package dev.rowan.cluster;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.util.LifeCycle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts one node's parts together, starts them, and stops them in order. */
final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    final Standing standing = new Standing();
    final Raft raft;
    final Wire wire;
    final Admission admission;
    final Proposer proposer;
    final Reads reads;
    final Members members;

    private final LocalCopy copy;
    private final RaftFolder folder;
    private final Succession succession;
    private final Snapshots snapshots;
    private final Fetcher fetcher;
    private final Machine machine;
    private final List<Thread> answering = new ArrayList<>();
    private volatile boolean caughtUpOnce;

    /** Entries go to the leader through the courier, which is given the usual way to send them. */
    Node(ClusterConfig config, RaftFolder folder, LocalCopy copy, UnaryOperator<Proposer.Courier> courier)
            throws IOException {
        this.copy = copy;
        this.folder = folder;
        raft = new Raft(config, copy);
        Stamps stamps = new Stamps(raft, config.secret());
        Followers followers = new Followers();
        Verdicts verdicts = new Verdicts();
        wire = new Wire(raft, stamps, RaftSetup.tls(config));
        admission = new Admission(raft, standing::expel);
        succession = new Succession(raft, wire);
        proposer = new Proposer(raft, courier.apply(wire::append), verdicts, standing);
        reads = new Reads(raft, wire, proposer, standing);
        members = new Members(raft, wire, reads, config);
        snapshots = new Snapshots(raft, copy, folder, followers, config.logBytes());
        fetcher = new Fetcher(raft, wire, copy, verdicts, standing::halt);
        machine = new Machine(
                raft, copy, folder, snapshots, fetcher, admission, verdicts, reads::reached, standing::halt);
        Parameters grpc = RaftSetup.parameters(
                config,
                new Gate(raft, stamps, admission, folder, followers, succession),
                Wire.service(this::report, new Reconfiguration(raft, wire, succession)::answer));
        RaftProperties properties = RaftSetup.properties(config, folder.path());
        Parameters transport = new Transport(grpc, stamps, wire, followers, admission, folder).install(properties);
        raft.attach(RaftServer.newBuilder()
                .setServerId(RaftPeerId.valueOf(config.node()))
                .setGroup(RaftSetup.group(config))
                .setOption(RaftStorage.StartupOption.RECOVER)
                .setProperties(properties)
                .setParameters(transport)
                .setStateMachine(machine)
                .build());
    }

    void start() throws IOException {
        raft.server().start();
        answering.add(Threads.start("rowan-proposer", proposer));
        answering.add(Threads.start("rowan-reads", reads));
        Threads.start("rowan-upkeep", this::keepUp);
        Threads.start("rowan-catch-up", () -> {
            while (!caughtUpOnce && standing.whyLeft() == null) {
                caughtUpOnce = reads.catchUp().join() == null;
            }
        });
    }

    @Nullable
    Refusal whyNotReady() {
        Refusal left = standing.whyLeft();
        if (left != null) {
            return left;
        }
        if (raft.leader() != null && copy.hasJoined()) {
            return caughtUpOnce ? null : Proposer.catchingUp();
        }
        Admission.Witness witness = admission.witness();
        if (!raft.members().containsKey(raft.self())) {
            return new Refusal(
                    Code.NOT_APPLIED,
                    "this node is not a member; POST /v1/cluster/members on one adds it. Nothing was applied");
        }
        if (witness != null && (raft.leader() == null || raft.info().isLeader())) {
            return new Refusal(
                    Code.NOT_APPLIED,
                    "this node is empty, and waits for the leader of the cluster whose data node " + witness.node()
                            + " has; nothing was applied. If most nodes have lost their data, run 'recover' on that one");
        }
        return raft.leader() == null ? Proposer.noLeader() : Proposer.catchingUp();
    }

    /** Hands the lead over, refuses new requests, and answers those that it has. */
    void stopWriting() {
        if (standing.whyLeft() == null) {
            succession.handOver();
        }
        standing.stop();
        answering.forEach(Threads::join);
    }

    /** Ends with a snapshot, so that the next start has nothing to replay. */
    @Override
    public void close() throws IOException {
        stopWriting();
        try (folder;
                wire) {
            leave();
            TermIndex last = machine.getLastAppliedTermIndex();
            if (last.getIndex() > 0
                    && copy.hasJoined()
                    && standing.departure() != Standing.Departure.HALTED
                    && copy.engine().whyNotReady() == null) {
                snapshots.take(last);
            }
        }
    }

    private Report report() {
        return Report.of(raft, succession.isOrphaned(), whyNotReady() == null);
    }

    private void keepUp() {
        Steward steward = new Steward(raft, wire, admission);
        try {
            while (standing.whyLeft() == null && raft.info().getLifeCycleState() != LifeCycle.State.CLOSED) {
                if (raft.info().isAlive()) {
                    steward.tend();
                    snapshots.trim();
                }
                LockSupport.parkNanos(TICK_NANOS);
            }
        } catch (RuntimeException | Error e) {
            standing.halt(e);
        }
        // Ratis says why it has closed a moment afterwards.
        LockSupport.parkNanos(TICK_NANOS);
        if (machine.wasRemoved()) {
            standing.remove();
        }
        standing.halt(new IllegalStateException("Raft has closed after an error"));
        if (standing.departure() != Standing.Departure.STOPPED) {
            leave();
        }
    }

    /** Leaves the cluster to the others. */
    private synchronized void leave() {
        fetcher.stop();
        RatisFaults.stopTrimmingCache(raft.division());
        try {
            raft.server().close();
        } catch (IOException e) {
            LOG.warn("Raft did not stop cleanly: {}", e.getMessage());
        }
    }
}
