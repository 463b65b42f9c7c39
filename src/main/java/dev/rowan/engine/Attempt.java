package dev.rowan.engine;

import org.apiguardian.api.API;

/**
 * The outcome of a command that was given only a short time.
 *
 * @param nanos how long it kept the engine thread, apart from any sync
 */
@API(status = API.Status.INTERNAL)
public record Attempt(Outcome outcome, long nanos) {
    /** Whether it was undone for taking too long. */
    public boolean isTooLong() {
        return outcome instanceof Outcome.Deferred deferred && deferred.heldTable() == null;
    }
}
