package dev.rowan.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.LocalDisk;
import dev.rowan.disk.Scratch;
import dev.rowan.engine.Attempt;
import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Faults;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.Settings;
import dev.rowan.engine.Timed;
import dev.rowan.engine.View;
import dev.rowan.page.Pager;
import dev.rowan.table.Refusal;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.UnaryOperator;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.util.ExitUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One node of a cluster. Any node takes any request, and answers from its own copy. */
public final class Replica implements Database {
    private static final Logger LOG = LoggerFactory.getLogger(Replica.class);

    final LocalCopy copy;
    final Node node;
    private volatile @Nullable Refusal readOnlyBecause;

    private Replica(LocalCopy copy, Node node) {
        this.copy = copy;
        this.node = node;
    }

    /** Opens this node's copy and joins the cluster. Raft's own figures go to the registry. */
    public static Replica start(Path directory, Settings settings, ClusterConfig config, MeterRegistry meters) {
        RaftMeters.publishTo(meters);
        return start(directory, settings, config, UnaryOperator.identity());
    }

    static Replica start(
            Path directory, Settings settings, ClusterConfig given, UnaryOperator<Proposer.Courier> courier) {
        // Ratis would end the process over a busy port.
        ExitUtils.disableSystemExit();
        Disk disk = LocalDisk.open(directory);
        ClusterConfig config = given;
        try {
            Recovery.requireNotBegun(directory);
            LocalCopy copy = new LocalCopy(disk, settings);
            try {
                RaftFolder folder = new RaftFolder(directory.resolve(RaftFolder.NAME));
                folder.claim(config.node(), copy);
                config = RaftSetup.reconcile(given, folder.prepare().members());
                requireFree(config.listen());
                Node node = new Node(config, folder, copy, courier);
                node.start();
                return new Replica(copy, node);
            } catch (IOException | RuntimeException e) {
                copy.close();
                throw e;
            }
        } catch (IOException | CompletionException | IllegalStateException | ExitUtils.ExitException e) {
            throw new CannotOpenException(
                    "cannot start Raft on " + config.listen().getHostString() + " port "
                            + config.listen().getPort() + ": " + Causes.root(e),
                    e);
        } catch (CannotOpenException e) {
            disk.close();
            throw e;
        }
    }

    /** Ratis would log a stack trace over a port that it cannot have. */
    private static void requireFree(InetSocketAddress address) throws IOException {
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(new InetSocketAddress(address.getHostString(), address.getPort()));
        }
    }

    /** Completes with the reason, if this node turns out not to belong in the cluster. The process should then end. */
    public CompletableFuture<String> expelled() {
        return node.standing.expelled().copy();
    }

    @Override
    public CompletableFuture<Outcome> submit(Command command) {
        if (!copy.hasJoined() || readOnlyBecause != null) {
            return refuse(requireNonNullElse(whyNotReady(), Proposer.noLeader()));
        }
        if (fitsFormat(command)) {
            return propose(command);
        }
        // The cluster may have moved on to the format, and this node not heard yet.
        return catchUp()
                .thenComposeAsync(behind -> behind == null && fitsFormat(command)
                        ? propose(command)
                        : refuse(behind != null ? behind : Faults.upgradePending(command.formatVersion())));
    }

    /** A committed entry cannot be undone, so the command is first tried on this node's copy. */
    @Override
    public CompletableFuture<Attempt> attempt(Command command) {
        return copy.engine()
                .rehearse(command)
                .thenComposeAsync(trial -> trial.outcome() instanceof Outcome.Deferred
                        ? CompletableFuture.completedFuture(trial)
                        : submit(command).thenApply(outcome -> new Attempt(outcome, trial.nanos())));
    }

    @Override
    public void awaitCheckpoint() {
        copy.engine().awaitCheckpoint();
    }

    @Override
    public View read() {
        return copy.engine().read();
    }

    @Override
    public void onPublish(Runnable listener) {
        copy.onPublish(listener);
    }

    @Override
    public boolean mayLag() {
        return true;
    }

    @Override
    public CompletableFuture<@Nullable Refusal> catchUp() {
        return copy.hasJoined()
                ? node.reads.catchUp().copy()
                : CompletableFuture.completedFuture(requireNonNullElse(whyNotReady(), Proposer.catchingUp()));
    }

    @Override
    public boolean leads() {
        return node.raft.leads() && copy.hasJoined() && node.standing.whyLeft() == null;
    }

    @Override
    public Membership membership() {
        Raft raft = node.raft;
        RaftPeer leader = raft.leader();
        Standing.Departure departure = node.standing.departure();
        Enum<?> role = departure == null || departure == Standing.Departure.STOPPED
                ? raft.info().getCurrentRole()
                : departure;
        return new Membership(
                raft.self(),
                leader == null ? null : leader.getId().toString(),
                role.name().toLowerCase(Locale.ROOT),
                raft.members(),
                raft.applied());
    }

    @Override
    public CompletableFuture<@Nullable Refusal> changeMember(String id, @Nullable String address) {
        return node.members.change(new Change(UUID.randomUUID(), id, address));
    }

    @Override
    public void refuseWrites(Refusal because) {
        readOnlyBecause = because;
    }

    @Override
    public @Nullable Refusal whyNotReady() {
        if (readOnlyBecause != null) {
            return readOnlyBecause;
        }
        return node.standing.whyLeft() == null && copy.engine().isHalted()
                ? copy.engine().whyNotReady()
                : node.whyNotReady();
    }

    @Override
    public boolean isHalted() {
        return node.standing.departure() == Standing.Departure.HALTED
                || copy.engine().isHalted();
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
        return node.proposer.queued();
    }

    @Override
    public Pager.Stats pageStats() {
        return copy.engine().pageStats();
    }

    @Override
    public void stopWriting() {
        node.stopWriting();
    }

    @Override
    public void close() {
        try (copy) {
            node.close();
        } catch (IOException | RuntimeException e) {
            LOG.warn("Raft did not stop cleanly: {}", e.getMessage());
        }
    }

    private boolean fitsFormat(Command command) {
        return command.formatVersion() <= copy.identity().format();
    }

    private CompletableFuture<Outcome> propose(Command given) {
        Command command = copy.identity().isPastFirstFormat() ? Timed.stamp(given) : given;
        byte[] bytes = command.fitsLog() ? command.toBytes() : null;
        return bytes != null && bytes.length <= Proposer.MAX_ENTRY_BYTES
                ? node.proposer.propose(bytes)
                : Threads.supply("rowan-stage", () -> new Stager(node.proposer).send(command));
    }

    private static CompletableFuture<Outcome> refuse(Refusal refusal) {
        return CompletableFuture.completedFuture(new Outcome.Refused(refusal));
    }
}
