/**
 * A B+tree from byte keys to byte values, on pages. {@link dev.rowan.tree.Cursor} reads, {@link
 * dev.rowan.tree.TreeWriter} writes, and {@code Policy} decides where {@code Split} and {@code Rebalance} cut.
 */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.tree;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
