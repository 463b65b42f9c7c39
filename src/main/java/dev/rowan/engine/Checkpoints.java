package dev.rowan.engine;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** Runs one checkpoint at a time beside the engine thread, which owns this and learns here of any failure. */
final class Checkpoints {
    private final Executor executor;
    private final Observer observer;
    private @Nullable FutureTask<Boolean> running;
    private volatile @Nullable FutureTask<Boolean> overdue;

    Checkpoints(Executor executor, Observer observer) {
        this.executor = executor;
        this.observer = observer;
    }

    void start(Runnable checkpoint) {
        running = new FutureTask<>(() -> run(checkpoint), true);
        executor.execute(running);
    }

    /** On the calling thread. */
    void run(Runnable checkpoint) {
        long start = System.nanoTime();
        checkpoint.run();
        observer.checkpointed(System.nanoTime() - start);
    }

    /** Says whether bulk work should wait for the one that is running. */
    void setOverdue(boolean isOverdue) {
        overdue = isOverdue ? running : null;
    }

    /** Any thread. Its failure is the engine thread's to deal with. */
    void awaitOverdue() {
        FutureTask<Boolean> task = overdue;
        try {
            if (task != null) {
                task.run();
                task.get();
            }
        } catch (ExecutionException e) {
            overdue = null;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Throws if the last one failed. */
    boolean isIdle() {
        if (running != null && running.isDone()) {
            await();
        }
        return running == null;
    }

    /** Throws if it failed. */
    void await() {
        FutureTask<Boolean> task = running;
        running = null;
        if (task == null) {
            return;
        }
        // Does nothing if the executor has begun it.
        task.run();
        try {
            task.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for a checkpoint", e);
        }
    }
}
