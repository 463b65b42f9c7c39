/**
 * Long work in short steps. {@link dev.rowan.job.Jobs} is the way in. A {@code Run} drives one job from a thread of
 * its own: it reads and sorts there, and sends the engine ordinary logged commands, each sized to take a few
 * milliseconds. {@code Janitor} clears up after jobs, and takes over those whose driver has died.
 */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.job;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
