/**
 * The data file as numbered pages: a bounded cache of their latest images, the old images that snapshots still need,
 * transactions, the free list and atomic checkpoints. {@link dev.rowan.page.Pager} ties them together.
 */
@NullMarked
package dev.rowan.page;

import org.jspecify.annotations.NullMarked;
