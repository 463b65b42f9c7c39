package dev.rowan.http;

import dev.rowan.engine.Database;
import dev.rowan.engine.View;
import dev.rowan.feed.Subscription;
import dev.rowan.table.Refusal;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The requests that wait for changes, and the three threads that serve them all. One wakes those whose tables have
 * changed, and does each one's first read, which finds its pages in the cache. Whoever is further behind goes on in the
 * other two, a read at a time, and so delays nobody who is up to date. Thread-safe.
 */
final class Followers implements AutoCloseable {
    private static final int WORKERS = 2;

    /** A node that has been out of touch with its cluster for so many checks sends its followers elsewhere. */
    private static final int MOST_CHECKS_ADRIFT = 10;

    /** The followers of one table. */
    private static final class Watch {
        final Set<Follower> followers = ConcurrentHashMap.newKeySet();

        /** As of the last round. Owned by the waker. */
        long stamp = -1;
    }

    final Database database;
    final ScheduledThreadPoolExecutor workers = new ScheduledThreadPoolExecutor(
            WORKERS, HttpServer.daemons("rowan-follow"), new ThreadPoolExecutor.DiscardPolicy());

    /** Tests shorten it. */
    volatile long positionMillis = EventStream.POSITION_MILLIS;

    private final ExecutorService waker = Executors.newSingleThreadExecutor(HttpServer.daemons("rowan-wake"));
    private final Set<Follower> all = ConcurrentHashMap.newKeySet();
    private final Map<Long, Watch> byTable = new ConcurrentHashMap<>();
    private final AtomicBoolean roundIsDue = new AtomicBoolean();
    private int checksAdrift;

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the workers are shut down.
    Followers(Database database) {
        this.database = database;
        workers.setRemoveOnCancelPolicy(true);
        workers.scheduleWithFixedDelay(this::check, 1, 1, TimeUnit.SECONDS);
        database.onPublish(this::published);
    }

    /** It is woken by every commit from now on, so one that reads next misses none. */
    Follower add(Exchange exchange, Subscription subscription, UUID history) {
        Follower follower = new Follower(this, exchange, subscription, history);
        all.add(follower);
        for (long table : subscription.tables()) {
            byTable.compute(table, (id, found) -> {
                Watch watch = found == null ? new Watch() : found;
                watch.followers.add(follower);
                return watch;
            });
        }
        return follower;
    }

    void remove(Follower follower, Subscription subscription) {
        all.remove(follower);
        for (long table : subscription.tables()) {
            byTable.computeIfPresent(table, (id, watch) -> {
                watch.followers.remove(follower);
                return watch.followers.isEmpty() ? null : watch;
            });
        }
    }

    int size() {
        return all.size();
    }

    /** For a stop, which each of them then finds out about. */
    void wakeAll() {
        all.forEach(Follower::wake);
    }

    @Override
    public void close() {
        waker.shutdown();
        workers.shutdown();
    }

    /** On the engine thread, which pays for one hand-over however many follow. */
    private void published() {
        if (!all.isEmpty() && roundIsDue.compareAndSet(false, true)) {
            try {
                waker.execute(this::wakeChanged);
            } catch (RejectedExecutionException stopped) {
                // The server has closed every connection.
            }
        }
    }

    private void wakeChanged() {
        roundIsDue.set(false);
        try (View view = database.read()) {
            byTable.forEach((table, watch) -> {
                long stamp = stamp(view, table);
                if (stamp != watch.stamp || stamp < 0) {
                    watch.stamp = stamp;
                    watch.followers.forEach(Follower::wake);
                }
            });
        }
    }

    /** If it cannot be read, the followers are woken to meet the damage themselves. */
    private static long stamp(View view, long table) {
        try {
            return Subscription.stamp(view.pages(), table);
        } catch (RuntimeException e) {
            return -1;
        }
    }

    private void check() {
        if (!all.isEmpty()) {
            Refusal adrift = adrift();
            all.forEach(follower -> follower.check(adrift));
        }
    }

    /** An election is waited out. A longer silence would look to a reader as if nothing changed. */
    private @Nullable Refusal adrift() {
        Refusal unready = database.mayLag() ? database.whyNotReady() : null;
        checksAdrift = unready == null ? 0 : checksAdrift + 1;
        return checksAdrift >= MOST_CHECKS_ADRIFT ? unready : null;
    }
}
