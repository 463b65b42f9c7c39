package dev.rowan.cli;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.cluster.Addresses;
import dev.rowan.cluster.ClusterConfig;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that make a server one node of a cluster. */
final class ClusterOptions {
    @Option(names = "--node", paramLabel = "ID", description = "Run as this node of a cluster.")
    private @Nullable String node;

    @Option(
            names = "--peers",
            paramLabel = "ID=HOST:PORT,...",
            description = "The first members, this one included, with their Raft ports.")
    private @Nullable String peers;

    @Option(names = "--join", description = "On an empty directory, wait to be added to a running cluster.")
    private boolean join;

    @Option(
            names = "--peer-listen",
            paramLabel = "HOST:PORT",
            description = "Where to bind the Raft port (default: this node's address in --peers).")
    private @Nullable String listen;

    @Option(
            names = "--peer-cert",
            paramLabel = "FILE",
            description = "This node's PEM certificate, for mutual TLS between nodes.")
    private @Nullable Path certificate;

    @Option(names = "--peer-key", paramLabel = "FILE", description = "Its PEM private key.")
    private @Nullable Path key;

    @Option(
            names = "--peer-ca",
            paramLabel = "FILE",
            description = "The PEM authority that signs every node's certificate, and nobody else's.")
    private @Nullable Path authority;

    @Option(names = "--allow-plain-peers", description = "Let nodes talk without TLS on other than loopback addresses.")
    private boolean allowPlain;

    @Option(
            names = "--raft-log-size",
            paramLabel = "SIZE",
            converter = Values.Size.class,
            description = "How much Raft log to gather before trimming it (default: 64m).")
    private long logBytes = 64 << 20;

    /** Null for a single node. */
    @Nullable
    ClusterConfig config(Environment environment) {
        if (node == null || peers == null) {
            if (join
                    || Stream.of(node, peers, listen, certificate, key, authority)
                            .anyMatch(Objects::nonNull)) {
                throw new Usage("a cluster needs both --node and --peers");
            }
            return null;
        }
        Map<String, String> addresses = addresses(peers);
        String own = addresses.get(node);
        if (own == null) {
            throw new Usage("--node " + node + " is not one of --peers, " + addresses.keySet());
        }
        InetSocketAddress bound =
                address(requireNonNullElse(listen, own), listen == null ? "--peers" : "--peer-listen");
        ClusterConfig.Tls tls = tls(Addresses.isLoopback(requireNonNullElse(listen, own))
                && addresses.values().stream().allMatch(Addresses::isLoopback));
        return new ClusterConfig(
                node,
                addresses,
                bound,
                tls,
                logBytes,
                join,
                secret(environment, tls != null),
                tls == null && !allowPlain);
    }

    /** Without certificates, whatever guards the HTTP port guards the Raft port too. */
    private static String secret(Environment environment, boolean hasCertificates) {
        return Stream.of("ROWAN_PEER_TOKEN", "ROWAN_TOKEN", "ROWAN_READ_TOKEN")
                .limit(hasCertificates ? 1 : Long.MAX_VALUE)
                .map(environment::token)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("");
    }

    private ClusterConfig.@Nullable Tls tls(boolean loopback) {
        if (certificate != null && key != null && authority != null) {
            return new ClusterConfig.Tls(Pem.identity(certificate, key), Pem.trust(authority));
        }
        if (certificate != null || key != null || authority != null) {
            throw new Usage("--peer-cert, --peer-key and --peer-ca go together");
        }
        if (!loopback && !allowPlain) {
            throw new Usage(
                    "anyone on the path between nodes without TLS can read and write everything; pass --peer-cert, --peer-key and --peer-ca, or --allow-plain-peers");
        }
        return null;
    }

    private static Map<String, String> addresses(String peers) {
        Map<String, String> addresses = new TreeMap<>();
        for (String peer : peers.split(",", -1)) {
            String[] parts = peer.strip().split("=", 2);
            if (parts.length < 2 || !Addresses.isId(parts[0]) || parts[1].isEmpty()) {
                throw new Usage("--peers has '" + peer + "', which is not ID=HOST:PORT");
            }
            address(parts[1], "--peers");
            if (addresses.containsValue(parts[1]) || addresses.put(parts[0], parts[1]) != null) {
                throw new Usage("--peers repeats the id or the address of '" + peer + "'");
            }
        }
        return addresses;
    }

    private static InetSocketAddress address(String text, String option) {
        InetSocketAddress address = Addresses.parse(text);
        if (address == null) {
            throw new Usage(option + " has '" + text + "', which is not HOST:PORT");
        }
        return address;
    }
}
