package dev.rowan.access;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** What each client that a table's rules admit may use of this node. A client is any string. Thread-safe. */
public final class Limits {
    public static final int DEFAULT_RATE = 100;

    static final int MOST_STREAMS = 16;

    /** Past this, the client that has been quiet longest gets a full burst again. */
    static final int MOST_CLIENTS = 16_384;

    /** A burst is the requests of this long. Its rate is whole, so a refused client has room again within a second. */
    private static final long BURST_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final int rate;
    private final Duration queryTime;
    private final LongSupplier clockNanos;

    /** When each client's requests so far will have been paid for, at the steady rate. */
    private final Recent<String, Long> paidAtNanos = new Recent<>(MOST_CLIENTS, nanos -> 1);

    /** Bounded by the number of connections. */
    private final Map<String, Integer> streams = new HashMap<>();

    /** The rate is in requests a second, and 0 is no limit. */
    public Limits(int rate) {
        this(rate, Duration.ofSeconds(10), System::nanoTime);
    }

    public Limits(int rate, Duration queryTime, LongSupplier clockNanos) {
        this.rate = rate;
        this.queryTime = queryTime;
        this.clockNanos = clockNanos;
    }

    /** Counts a request, or refuses it without counting. */
    public void request(String client) {
        if (rate > 0 && !tryRequest(client)) {
            throw refusal("you may send " + rate + " requests a second, in bursts of " + 2L * rate);
        }
    }

    /** Counts a stream until the result is closed, or refuses it. */
    public synchronized AutoCloseable stream(String client) {
        if (streams.getOrDefault(client, 0) >= MOST_STREAMS) {
            throw refusal("you may have " + MOST_STREAMS + " streams or waiting requests open; close one");
        }
        streams.merge(client, 1, Integer::sum);
        return () -> endStream(client);
    }

    /** Refuses to go on with a query that has worked for too long. */
    public void worked(long nanos) {
        if (nanos > queryTime.toNanos()) {
            throw refusal("the query was stopped after " + queryTime.toSeconds()
                    + " seconds of work; narrow it, or have an index added");
        }
    }

    int clients() {
        return paidAtNanos.size();
    }

    private synchronized boolean tryRequest(String client) {
        long now = clockNanos.getAsLong();
        Long paidAt = paidAtNanos.get(client);
        long owed = (paidAt == null ? 0 : Math.max(0, paidAt - now)) + TimeUnit.SECONDS.toNanos(1) / rate;
        if (owed > BURST_NANOS) {
            return false;
        }
        paidAtNanos.put(client, now + owed);
        return true;
    }

    private synchronized void endStream(String client) {
        streams.computeIfPresent(client, (same, open) -> open == 1 ? null : open - 1);
    }

    private static Refusal refusal(String detail) {
        return new Refusal(Code.RATE_LIMITED, detail);
    }
}
