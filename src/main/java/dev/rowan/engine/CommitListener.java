package dev.rowan.engine;

import dev.rowan.disk.Scratch;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Hears of every commit, in order, once it is durable. That is on the engine thread, so it must be quick. */
@API(status = API.Status.INTERNAL)
public interface CommitListener {
    CommitListener NONE = new CommitListener() {};

    /** The data file has been opened in this state. The commits that recovery replays come next. */
    default void startsAt(Commit commit, Scratch scratch) {}

    /**
     * @param record the command's bytes, or null if it has none, so that only a copy of the pages can stand for it
     * @param workNanos how long applying it took
     */
    default void committed(Commit commit, byte @Nullable [] record, long workNanos) {}
}
