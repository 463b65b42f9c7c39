package dev.rowan.cluster;

import java.net.InetSocketAddress;
import java.util.Map;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * One node's place in a cluster.
 *
 * @param peers every node's Raft address by its id, this one's included
 * @param listen where this node's Raft port is bound
 * @param tls null for plain transport
 * @param logBytes how much Raft log is applied between two snapshots
 */
public record ClusterConfig(
        String node,
        Map<String, String> peers,
        InetSocketAddress listen,
        @Nullable Tls tls,
        long logBytes) {
    /** What this node shows its peers, and whose certificates it takes from them. */
    public record Tls(KeyManager identity, TrustManager trust) {}
}
