package dev.rowan.cluster;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether this node is still part of the cluster. Once it is not, it serves only stale reads. Thread-safe. */
final class Standing {
    private static final Logger LOG = LoggerFactory.getLogger(Standing.class);

    /** How a node came to leave. */
    enum Departure {
        STOPPED,
        HALTED,
        REMOVED
    }

    private final CompletableFuture<String> expelled = new CompletableFuture<>();
    private volatile @Nullable Departure departure;
    private volatile @Nullable Refusal whyLeft;

    /** Completes with the reason, if this node turns out not to belong in the cluster at all. */
    CompletableFuture<String> expelled() {
        return expelled;
    }

    /** What to tell clients; null until it has left. */
    @Nullable
    Refusal whyLeft() {
        return whyLeft;
    }

    @Nullable
    Departure departure() {
        return departure;
    }

    void stop() {
        leave(Departure.STOPPED, "this node is stopping; nothing was applied");
    }

    void halt(Throwable cause) {
        if (Identity.OTHER_BACKUP.equals(cause.getMessage())) {
            expel(Identity.OTHER_BACKUP);
        } else if (leave(
                Departure.HALTED,
                "this node has stopped after a local fault, which its log names; nothing was applied. Use another node")) {
            LOG.error("This node has stopped applying the log: {}", Causes.whole(cause));
            LOG.debug("The fault", cause);
        }
    }

    void remove() {
        if (leave(
                Departure.REMOVED,
                "this node has been removed from the cluster; nothing was applied. Use another node")) {
            LOG.info("This node has been removed from the cluster, and can be stopped");
        }
    }

    void expel(String reason) {
        leave(Departure.HALTED, reason + "; nothing was applied");
        expelled.complete(reason);
    }

    /** Only the first call counts. */
    private synchronized boolean leave(Departure how, String detail) {
        if (departure != null) {
            return false;
        }
        departure = how;
        whyLeft = new Refusal(Code.NOT_APPLIED, detail);
        return true;
    }
}
