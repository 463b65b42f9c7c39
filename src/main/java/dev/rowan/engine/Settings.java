package dev.rowan.engine;

import dev.rowan.page.PageLimits;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/**
 * How an engine runs. None of it changes what a command does.
 *
 * @param pageBytes used only when the directory is new
 * @param checkpointLogBytes the log size that starts a checkpoint
 * @param checkpointWorkMillis the time spent applying commands that starts one, since replay would spend it again
 * @param checkpoints where checkpoints run; the engine thread runs one itself if it must wait for it to start
 */
public record Settings(
        int pageBytes,
        PageLimits pages,
        long checkpointLogBytes,
        long checkpointWorkMillis,
        int sortBytes,
        int queueCommands,
        Executor checkpoints,
        Observer observer,
        CommitListener listener) {
    public static final int DEFAULT_PAGE_BYTES = 4096;

    public Settings(
            int pageBytes,
            PageLimits pages,
            long checkpointLogBytes,
            long checkpointWorkMillis,
            int sortBytes,
            int queueCommands,
            Executor checkpoints,
            Observer observer) {
        this(
                pageBytes,
                pages,
                checkpointLogBytes,
                checkpointWorkMillis,
                sortBytes,
                queueCommands,
                checkpoints,
                observer,
                CommitListener.NONE);
    }

    public static Settings of(int pageBytes, long cacheBytes) {
        return of(pageBytes, cacheBytes, Runtime.getRuntime().maxMemory());
    }

    /** Sorts get their share of so large a heap. */
    public static Settings of(int pageBytes, long cacheBytes, long heapBytes) {
        int sortBytes = (int) Math.min(64 << 20, heapBytes / 12);
        return new Settings(
                pageBytes,
                PageLimits.ofCache(cacheBytes),
                32 << 20,
                3_000,
                sortBytes,
                4_096,
                checkpoint -> new Thread(checkpoint, "rowan-checkpoint").start(),
                Observer.NONE);
    }

    /** A quarter of the heap, which leaves room for requests, sorting and the garbage collector. */
    public static long defaultCacheBytes() {
        return Runtime.getRuntime().maxMemory() / 4;
    }

    /** How long a command may keep the engine thread before it is undone, to become a job. */
    public long briefNanos() {
        return TimeUnit.MILLISECONDS.toNanos(checkpointWorkMillis) / 100;
    }

    public Settings observedBy(Observer other) {
        return new Settings(
                pageBytes,
                pages,
                checkpointLogBytes,
                checkpointWorkMillis,
                sortBytes,
                queueCommands,
                checkpoints,
                other,
                listener);
    }

    public Settings heardBy(CommitListener other) {
        return new Settings(
                pageBytes,
                pages,
                checkpointLogBytes,
                checkpointWorkMillis,
                sortBytes,
                queueCommands,
                checkpoints,
                observer,
                other);
    }
}
