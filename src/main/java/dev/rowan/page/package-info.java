/**
 * The data file as numbered pages: a bounded cache of their latest images, the old images that snapshots still need,
 * transactions, the free list and atomic checkpoints. {@link dev.rowan.page.Pager} ties them together.
 */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.page;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
