package dev.rowan.engine;

import static java.util.Objects.requireNonNull;

import dev.rowan.disk.DiskException;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The engine thread's loop. A group is whatever was queued: there is no timer, so a lone write is synced at once. */
final class Writer implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(Writer.class);

    /** How often an idle engine frees what readers have let go. */
    private static final long IDLE_MILLIS = 500;

    private final Store store;
    private final Inbox inbox;
    private final Observer observer;
    private final Deque<Submission> taken = new ArrayDeque<>();
    private final List<Submission> group = new ArrayList<>();
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile boolean halted;

    Writer(Store store, Inbox inbox, Observer observer) {
        this.store = store;
        this.inbox = inbox;
        this.observer = observer;
    }

    @Override
    public void run() {
        try {
            for (boolean busy = false; commitNext(busy ? 0 : IDLE_MILLIS); ) {
                busy = store.maintain();
            }
            store.checkpointAndShrink(0);
        } catch (InterruptedException | RuntimeException | Error e) {
            halt(e);
        }
    }

    /** Commits a group, if one comes in time. Returns false once the inbox is closed and empty. */
    boolean commitNext(long waitMillis) throws InterruptedException {
        if (taken.isEmpty() && !inbox.drainTo(taken, waitMillis)) {
            return false;
        }
        if (!taken.isEmpty()) {
            commitGroup();
        }
        return true;
    }

    /** Any thread. */
    void onPublish(Runnable listener) {
        listeners.add(listener);
    }

    boolean isHalted() {
        return halted;
    }

    private void commitGroup() {
        long start = System.nanoTime();
        do {
            Submission next = taken.remove();
            group.add(next);
            next.outcome = store.apply(next);
            if (next.deservesRetry()) {
                // Between groups, the store gives back the space that its log and journal can spare.
                taken.addFirst(group.remove(group.size() - 1));
                break;
            }
        } while (!taken.isEmpty() && !store.isGroupFull());
        long applied = System.nanoTime();
        store.sync();
        long synced = System.nanoTime();
        store.publish();
        listeners.forEach(Runnable::run);
        if (!group.isEmpty()) {
            observer.committed(group.size(), synced - start, synced - applied);
        }
        for (Submission submission : group) {
            submission.reply.complete(requireNonNull(submission.outcome));
        }
        group.clear();
    }

    /**
     * After a failed write or sync, what the files hold is unknown, and a retried sync could succeed having written
     * nothing. So there are no more writes and no last checkpoint; reads go on, and a restart recovers.
     */
    private void halt(Throwable cause) {
        halted = true;
        String why = cause instanceof DiskException ? "a disk error (" + cause.getMessage() + ")" : "an internal error";
        Refusal stopped = new Refusal(
                Code.NOT_APPLIED, "writes have stopped after " + why + "; nothing was applied. Restart the server");
        inbox.abandon(stopped);
        taken.forEach(submission -> submission.refuse(stopped));
        Refusal unknown = new Refusal(
                Code.OUTCOME_UNKNOWN,
                "the write met " + why + " and may or may not survive a restart; repeat it only with the same"
                        + " Idempotency-Key");
        group.forEach(submission -> submission.refuse(unknown));
        LOG.error("Writes have stopped; reads go on. Fix the cause and restart", cause);
    }
}
