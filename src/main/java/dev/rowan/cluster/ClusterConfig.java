package dev.rowan.cluster;

import java.net.InetSocketAddress;
import java.util.Map;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * One node's place in a cluster.
 *
 * @param peers the first members' Raft addresses by their ids, this one's included; later the log says who they are
 * @param listen where this node's Raft port is bound
 * @param tls null for plain transport
 * @param logBytes how much Raft log is applied between two snapshots
 * @param join whether an empty node waits to be added, and founds nothing
 * @param secret what the nodes prove to each other that they know; empty for none
 * @param loopbackOnly whether a member on any other address is refused, as the transport is not fit for it
 */
public record ClusterConfig(
        String node,
        Map<String, String> peers,
        InetSocketAddress listen,
        @Nullable Tls tls,
        long logBytes,
        boolean join,
        String secret,
        boolean loopbackOnly) {
    /** What this node shows its peers, and whose certificates it takes from them. */
    public record Tls(KeyManager identity, TrustManager trust) {}

    /** One of the first members, without a secret. */
    public ClusterConfig(
            String node, Map<String, String> peers, InetSocketAddress listen, @Nullable Tls tls, long logBytes) {
        this(node, peers, listen, tls, logBytes, false, "", false);
    }

    /** Leaves the secret out. */
    @Override
    public String toString() {
        return "node " + node + " of " + peers;
    }
}
