package dev.rowan.engine;

import dev.rowan.tree.Reshape;

/** Hears what the engine does, on the thread that does it, so it must be quick. */
public interface Observer {
    Observer NONE = new Observer() {};

    default void committed(int commands, long commitNanos, long syncNanos) {}

    default void checkpointed(long nanos) {}

    default void reshaped(Reshape reshape) {}
}
