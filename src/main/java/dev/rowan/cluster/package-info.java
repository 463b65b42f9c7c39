/**
 * One database on several nodes. Apache Ratis orders the entries; {@code Proposer} batches this node's commands into
 * them, and {@code Machine} applies every node's to the {@code LocalCopy}. {@link dev.rowan.cluster.Replica} is the way
 * in.
 */
@NullMarked
package dev.rowan.cluster;

import org.jspecify.annotations.NullMarked;
