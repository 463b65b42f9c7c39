package dev.rowan.job;

import dev.rowan.engine.Database;
import dev.rowan.engine.Faults;
import dev.rowan.engine.View;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The requests that wait for a job, in the order that they came. They hold no thread: while there are any, one looks
 * at the latest state every few milliseconds. Thread-safe.
 */
final class Waiting {
    private static final int MOST_REQUESTS = 1_024;

    private static final long LOOK_MILLIS = 5;

    private record Waiter(Predicate<View> isOver, CompletableFuture<@Nullable Refusal> turn) {}

    private final Database database;
    private final ScheduledExecutorService timer;
    private final List<Waiter> waiters = new ArrayList<>();

    private boolean looking;
    private @Nullable Refusal closedBecause;

    Waiting(Database database, ScheduledExecutorService timer) {
        this.database = database;
        this.timer = timer;
    }

    /** Completes with null once the state passes the test, or with why the request cannot wait. */
    synchronized CompletableFuture<@Nullable Refusal> until(Predicate<View> isOver, String what) {
        if (closedBecause != null) {
            return CompletableFuture.completedFuture(closedBecause);
        }
        if (waiters.size() == MOST_REQUESTS) {
            return CompletableFuture.completedFuture(new Refusal(
                    Code.NOT_APPLIED,
                    "too many requests are waiting for " + what + "; nothing was applied, so try again later."
                            + " GET /v1/jobs shows how far it is"));
        }
        Waiter waiter = new Waiter(isOver, new CompletableFuture<>());
        waiters.add(waiter);

        if (!looking) {
            lookSoon();
        }
        return waiter.turn;
    }

    synchronized int size() {
        return waiters.size();
    }

    void close(Refusal because) {
        synchronized (this) {
            closedBecause = because;
        }
        take(waiter -> true).forEach(waiter -> waiter.turn.complete(because));
    }

    private void look() {
        Refusal broken = database.isHalted() ? database.whyNotReady() : null;
        List<Waiter> over;
        try (View view = database.read()) {
            boolean all = broken != null;
            over = take(waiter -> all || waiter.isOver.test(view));
        } catch (RuntimeException e) {
            broken = Faults.explain(e);
            over = take(waiter -> true);
        }
        for (Waiter waiter : over) {
            waiter.turn.complete(broken);
        }
        synchronized (this) {
            looking = false;
            if (!waiters.isEmpty()) {
                lookSoon();
            }
        }
    }

    /** The test runs outside the monitor, which the engine thread takes to add a waiter. */
    private List<Waiter> take(Predicate<Waiter> test) {
        List<Waiter> all;
        synchronized (this) {
            all = List.copyOf(waiters);
        }
        List<Waiter> taken = all.stream().filter(test).toList();
        synchronized (this) {
            waiters.removeAll(new HashSet<>(taken));
        }
        return taken;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A look handles its own failures.
    private void lookSoon() {
        looking = true;
        timer.schedule(this::look, LOOK_MILLIS, TimeUnit.MILLISECONDS);
    }
}
