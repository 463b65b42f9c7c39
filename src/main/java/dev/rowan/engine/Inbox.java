package dev.rowan.engine;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The bounded queue in front of the engine thread. Once closed it takes nothing, so nothing can be left waiting. */
final class Inbox {
    private final Deque<Submission> queue = new ArrayDeque<>();
    private final int capacity;
    private @Nullable Refusal closedBecause;

    Inbox(int capacity) {
        this.capacity = capacity;
    }

    /** Returns why the submission was not taken, or null. */
    synchronized @Nullable Refusal offer(Submission submission) {
        if (closedBecause != null) {
            return closedBecause;
        }
        if (queue.size() == capacity) {
            return new Refusal(Code.NOT_APPLIED, "the write queue is full; nothing was applied, so try again shortly");
        }
        queue.add(submission);
        if (queue.size() == 1) {
            notifyAll();
        }
        return null;
    }

    /** Moves everything queued, first waiting a while if there is nothing. Returns false once closed and empty. */
    @SuppressWarnings("WaitNotInLoop") // Waking early only gives the caller an empty turn.
    synchronized boolean drainTo(Deque<Submission> taken, long waitMillis) throws InterruptedException {
        if (queue.isEmpty() && closedBecause == null && waitMillis > 0) {
            wait(waitMillis);
        }
        boolean open = closedBecause == null || !queue.isEmpty();
        taken.addAll(queue);
        queue.clear();
        return open;
    }

    synchronized void close(Refusal because) {
        closedBecause = closedBecause == null ? because : closedBecause;
        notifyAll();
    }

    /** Closes, and refuses all that is queued. */
    void abandon(Refusal because) {
        List<Submission> left;
        synchronized (this) {
            close(because);
            left = List.copyOf(queue);
            queue.clear();
        }
        left.forEach(submission -> submission.refuse(because));
    }

    synchronized @Nullable Refusal closedBecause() {
        return closedBecause;
    }

    synchronized int size() {
        return queue.size();
    }
}
