/**
 * The one thread that writes. {@link dev.rowan.engine.Engine} is the way in, {@code Writer} is its loop, and {@code
 * Store} is what the loop does to the log and the pages, recovery included.
 */
@API(status = API.Status.STABLE)
@NullMarked
package dev.rowan.engine;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
