package dev.rowan.query;

import dev.rowan.disk.Scratch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one query may use, and who may stop it. Closing it deletes the query's scratch files. Thread-safe. */
public final class Effort implements AutoCloseable {
    /** Rows examined between two calls of {@link Supervisor#proceed}. */
    public static final int STRIDE_ROWS = 256;

    /** A query is light while it examines no more rows than this without a result, and holds no more bytes. */
    public static final int LIGHT_ROWS = 16_384;

    static final int LIGHT_BYTES = 256 << 10;

    /** Watches a query. Either check may throw to stop it; a walk that was stopped can be taken up again. */
    public interface Supervisor {
        /** After each stride of work that has given the reader nothing. */
        default void proceed() {}

        /** Before work that is known not to be light. */
        default void proceedHeavily() {}

        /** Starts the work on a thread that has nothing else to do, and returns whether there was one. */
        default boolean lend(Runnable work) {
            return false;
        }

        /** Whether lent threads should be given back. */
        default boolean othersWait() {
            return false;
        }
    }

    private final @Nullable Scratch scratch;
    private final int memoryBytes;
    private final Supervisor supervisor;
    private final List<Runnable> cleanUps = new ArrayList<>();

    /**
     * @param scratch null to keep everything in memory
     * @param memoryBytes for each thread that works on the query
     */
    public Effort(@Nullable Scratch scratch, int memoryBytes, Supervisor supervisor) {
        this.scratch = scratch;
        this.memoryBytes = memoryBytes;
        this.supervisor = supervisor;
    }

    /** On the caller's thread, and with nothing to close. For results that are known to fit in memory. */
    public static Effort unlimited() {
        return new Effort(null, Integer.MAX_VALUE, new Supervisor() {});
    }

    /** For a stretch of the same query, whose files can go sooner. It may be used again after it is closed. */
    Effort part() {
        Effort part = new Effort(scratch, memoryBytes, supervisor);
        atEnd(part::close);
        return part;
    }

    @Override
    public synchronized void close() {
        cleanUps.forEach(Runnable::run);
        cleanUps.clear();
    }

    @Nullable
    Scratch scratch() {
        return scratch;
    }

    int memoryBytes() {
        return memoryBytes;
    }

    Supervisor supervisor() {
        return supervisor;
    }

    /** The clean-up must bear being run twice. */
    synchronized void atEnd(Runnable cleanUp) {
        cleanUps.add(cleanUp);
    }

    /** Tells that the query now holds so much. */
    void holding(long bytes) {
        if (bytes > LIGHT_BYTES) {
            supervisor.proceedHeavily();
        }
    }

    Pace pace() {
        return new Pace();
    }

    /** Counts one thread's work. */
    final class Pace {
        private int left = STRIDE_ROWS;

        /** Before each row. */
        void step() {
            if (--left < 0) {
                // If this throws, so does the next step.
                left = 0;
                proceed();
                left = STRIDE_ROWS;
            }
        }

        /** The work so far has given the reader a row. */
        void paidOff() {
            left = Math.min(STRIDE_ROWS, left + 1);
        }
    }

    private synchronized void proceed() {
        supervisor.proceed();
    }
}
