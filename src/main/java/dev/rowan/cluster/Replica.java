package dev.rowan.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.LocalDisk;
import dev.rowan.disk.Scratch;
import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.Settings;
import dev.rowan.engine.View;
import dev.rowan.page.Pager;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.util.ExitUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One node of a cluster. Any node takes any request, and answers from its own copy. */
public final class Replica implements Database {
    private static final Logger LOG = LoggerFactory.getLogger(Replica.class);

    private final ClusterConfig config;
    private final LocalCopy copy;
    private final Machine machine;
    private final RaftServer server;
    private final DivisionInfo raft;
    private final Wire wire;
    private final Proposer proposer;
    private final Thread proposing;
    private final AtomicBoolean halted = new AtomicBoolean();
    private volatile boolean caughtUpOnce;

    private Replica(ClusterConfig config, RaftFolder folder, LocalCopy copy) throws IOException {
        this.config = config;
        this.copy = copy;
        RaftProperties properties = RaftSetup.properties(config, folder.path());
        Verdicts verdicts = new Verdicts();
        this.machine = new Machine(copy, folder, verdicts, this::wire, this::halt, config);
        this.server = RaftServer.newBuilder()
                .setServerId(RaftPeerId.valueOf(config.node()))
                .setGroup(RaftSetup.group(config))
                .setOption(RaftStorage.StartupOption.RECOVER)
                .setProperties(properties)
                .setParameters(RaftSetup.parameters(config))
                .setStateMachine(machine)
                .build();
        this.wire = new Wire(server, RaftSetup.group(config), properties, RaftSetup.parameters(config));
        this.raft = server.getDivision(RaftSetup.GROUP).getInfo();
        this.proposer = new Proposer(server.getDivision(RaftSetup.GROUP), wire, verdicts, copy);
        this.proposing = new Thread(proposer, "rowan-proposer");
    }

    /** Opens this node's copy and joins the cluster. Raft's own figures go to the registry. */
    public static Replica start(Path directory, Settings settings, ClusterConfig config, MeterRegistry meters) {
        RaftMeters.publishTo(meters);
        // Ratis would end the process over a busy port.
        ExitUtils.disableSystemExit();
        Disk disk = LocalDisk.open(directory);
        try {
            LocalCopy copy = new LocalCopy(disk, settings);
            RaftFolder folder = new RaftFolder(directory);
            folder.claim(config.node(), copy);
            Replica replica = new Replica(config, folder, copy);
            replica.server.start();
            replica.proposing.start();
            replica.catchUpOnce();
            return replica;
        } catch (IOException | CompletionException | IllegalStateException | ExitUtils.ExitException e) {
            Throwable cause = Stream.<Throwable>iterate(e, Objects::nonNull, Throwable::getCause)
                    .reduce((outer, inner) -> inner)
                    .orElse(e);
            throw new CannotOpenException(
                    "cannot start Raft on " + config.listen().getHostString() + " port "
                            + config.listen().getPort() + ": " + cause.getMessage(),
                    e);
        }
    }

    @Override
    public CompletableFuture<Outcome> submit(Command command) {
        if (!copy.hasJoined()) {
            return CompletableFuture.completedFuture(
                    new Outcome.Refused(requireNonNullElse(whyNotReady(), Proposer.noLeader())));
        }
        byte[] bytes = command.fitsLog() ? command.toBytes() : null;
        return bytes != null && bytes.length <= Proposer.MAX_ENTRY_BYTES
                ? proposer.propose(bytes)
                : CompletableFuture.supplyAsync(
                        () -> new Stager(proposer).send(command), work -> new Thread(work, "rowan-stage").start());
    }

    @Override
    public View read() {
        return copy.engine().read();
    }

    @Override
    public boolean mayLag() {
        return true;
    }

    /** Through the log, as Ratis's read index skips asking the followers when nothing new has been committed. */
    @Override
    public CompletableFuture<@Nullable Refusal> catchUp() {
        return proposer.propose(null)
                .thenApply(outcome -> outcome instanceof Outcome.Refused refused ? refused.refusal() : null);
    }

    @Override
    public Membership membership() {
        RaftPeerId leader = raft.isAlive() ? raft.getLeaderId() : null;
        String role = halted.get() ? "halted" : raft.getCurrentRole().name().toLowerCase(Locale.ROOT);
        return new Membership(
                config.node(),
                leader == null ? null : leader.toString(),
                role,
                config.peers(),
                raft.getLastAppliedIndex());
    }

    @Override
    public @Nullable Refusal whyNotReady() {
        if (proposer.closedBecause() != null) {
            return proposer.closedBecause();
        }
        if (copy.engine().isHalted()) {
            return copy.engine().whyNotReady();
        }
        if (membership().leader() == null) {
            return Proposer.noLeader();
        }
        return caughtUpOnce
                ? null
                : new Refusal(Code.NOT_APPLIED, "this node is catching up with the cluster; nothing was applied");
    }

    @Override
    public boolean isHalted() {
        return halted.get() || copy.engine().isHalted();
    }

    @Override
    public Scratch scratch() {
        return copy.engine().scratch();
    }

    @Override
    public Settings settings() {
        return copy.engine().settings();
    }

    @Override
    public int queueDepth() {
        return proposer.queued();
    }

    @Override
    public Pager.Stats pageStats() {
        return copy.engine().pageStats();
    }

    @Override
    public void stopWriting() {
        proposer.close(new Refusal(Code.NOT_APPLIED, "this node is stopping; nothing was applied"));
        try {
            proposing.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        stopWriting();
        try (copy;
                wire) {
            leave();
        } catch (IOException e) {
            LOG.warn("Raft did not stop cleanly: {}", e.getMessage());
        }
    }

    private Wire wire() {
        return wire;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It never completes exceptionally.
    private void catchUpOnce() {
        catchUp().thenAcceptAsync(refusal -> {
            caughtUpOnce = refusal == null;
            if (!caughtUpOnce && proposer.closedBecause() == null) {
                catchUpOnce();
            }
        });
    }

    /** Leaves the cluster to the others. Stale reads go on. */
    private void halt(Throwable cause) {
        if (halted.compareAndSet(false, true)) {
            LOG.error("This node has stopped applying the log: {}", cause.getMessage());
            proposer.close(
                    new Refusal(
                            Code.NOT_APPLIED,
                            "this node has stopped after a local fault, which its log names; nothing was applied. Use another node"));
            new Thread(this::leave, "rowan-halt").start();
        }
    }

    private void leave() {
        machine.stopWaiting();
        try {
            server.close();
        } catch (IOException e) {
            LOG.warn("Raft did not stop cleanly: {}", e.getMessage());
        }
    }
}
