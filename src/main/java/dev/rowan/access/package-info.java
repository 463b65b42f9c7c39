/**
 * Who a caller is, and what they may do. A {@link dev.rowan.access.Caller} comes from a key or a verified JWT. Its
 * grants on one table add up to {@link dev.rowan.access.Rights}, which are ordinary conditions: reads add them to their
 * filters, and writes carry them to the engine thread.
 */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.access;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
