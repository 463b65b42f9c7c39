/**
 * One database on several nodes. Apache Ratis orders the entries; {@code Proposer} batches this node's commands into
 * them, and {@code Machine} applies every node's to the {@code LocalCopy}. {@link dev.rowan.cluster.Replica} is the way
 * in, and {@code Node} puts the parts together.
 *
 * <ul>
 *   <li>Reads: {@code Reads} and {@code Confirmation}.
 *   <li>Who may speak: {@code Stamps} carry an {@code Identity}, which {@code Gate} has {@code Admission} judge.
 *   <li>Who is there: {@code Steward} founds and upgrades, {@code Members} and {@code Reconfiguration} add and remove,
 *       and {@code Succession} finds the next leader.
 *   <li>Files: {@code RaftFolder}, {@code StoredLog}, {@code Snapshots}, {@code Fetcher} and {@code Recovery}.
 *   <li>Ratis's ends: {@code Raft}, {@code Wire}, {@code Transport} and {@code Appender}.
 * </ul>
 */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.cluster;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
