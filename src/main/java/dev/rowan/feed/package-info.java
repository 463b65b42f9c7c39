/**
 * The changes of the tables that record them: written with the transaction that makes them, read from any position,
 * and trimmed by age. All of it is kept in the system tree, as {@link dev.rowan.feed.Keys} lays out.
 */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.feed;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
