package dev.rowan.job;

import dev.rowan.engine.Command;
import org.jspecify.annotations.Nullable;

/** What a job is to do. It is closed once the job no longer needs what it holds. */
public interface Work extends AutoCloseable {
    Work COMPACTION = () -> null;

    /** The command, or null for a compaction. It is asked for once, on the job's thread, and may take long or refuse. */
    @Nullable
    Command prepare();

    @Override
    default void close() {}
}
