/**
 * Copies every commit to a folder or to S3, and restores any moment from there. An archive is a series of {@code Run}s,
 * each written by one server under names of its own. {@link dev.rowan.archive.Archiver} writes them; {@code Timeline}
 * works out what they reach, for {@link dev.rowan.archive.Restore}. docs/archive-format.md has the layout.
 */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.archive;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
