package dev.rowan.engine;

import dev.rowan.disk.Scratch;
import dev.rowan.page.Pager;
import dev.rowan.table.Refusal;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What the HTTP layer needs: one {@link Engine}, or a cluster of them. Thread-safe. */
public interface Database extends AutoCloseable {
    /** Who is in the cluster, as one node sees it. */
    record Membership(String node, @Nullable String leader, String role, Map<String, String> addresses, long applied) {}

    /**
     * Queues a command. The future always completes normally, and only once the outcome is durable. It completes on a
     * thread that others wait for, so hand any slow work on.
     */
    CompletableFuture<Outcome> submit(Command command);

    /** As {@link #submit}, but a command that would hold the others up is undone and {@link Outcome.Deferred}. */
    default CompletableFuture<Attempt> attempt(Command command) {
        return submit(command).thenApply(outcome -> new Attempt(outcome, 0));
    }

    /** Blocks while a checkpoint is so far behind that more bulk work would make every writer wait for it. */
    default void awaitCheckpoint() {}

    /** The last state that this node has published. */
    View read();

    /** Has the engine thread run the listener, which must be quick, whenever {@link #read} may give a newer state. */
    default void onPublish(Runnable listener) {}

    /** Whether {@link #read} may lack answered writes until {@link #catchUp} has completed. */
    default boolean mayLag() {
        return false;
    }

    /** Completes once this node has every write answered so far: with null, or with why it cannot. */
    default CompletableFuture<@Nullable Refusal> catchUp() {
        return CompletableFuture.completedFuture(null);
    }

    /** Whether this node is the one to drive work that nobody waits for. A cluster has at most one a term. Never blocks. */
    default boolean leads() {
        return true;
    }

    /** Null on a single node. */
    default @Nullable Membership membership() {
        return null;
    }

    /** Adds a member at an address or, without one, removes it. Completes with null, or with why it was not done. */
    default CompletableFuture<@Nullable Refusal> changeMember(String id, @Nullable String address) {
        throw new UnsupportedOperationException("a single node has no members");
    }

    /** Why writes are not being accepted, or null if they are. */
    @Nullable
    Refusal whyNotReady();

    /** From now on, gives every command this refusal. Reads go on. */
    default void refuseWrites(Refusal because) {
        throw new UnsupportedOperationException("this database cannot be made read-only");
    }

    /** Whether a fault has stopped writes for good. */
    boolean isHalted();

    /** For request bodies and sorts that outgrow memory. */
    Scratch scratch();

    Settings settings();

    int queueDepth();

    Pager.Stats pageStats();

    /** Refuses new commands, answers those queued and checkpoints. Reads go on until {@link #close}. */
    void stopWriting();

    @Override
    void close();
}
