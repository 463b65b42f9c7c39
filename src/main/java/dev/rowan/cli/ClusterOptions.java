package dev.rowan.cli;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.cluster.ClusterConfig;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that make a server one node of a cluster. */
final class ClusterOptions {
    private static final Pattern ADDRESS = Pattern.compile("(\\[[0-9a-fA-F:.]+\\]|[A-Za-z0-9._-]+):([1-9][0-9]{0,4})");
    private static final Pattern PEER = Pattern.compile("([A-Za-z0-9_-]{1,63})=(.+)");

    @Option(names = "--node", paramLabel = "ID", description = "Run as this node of a cluster.")
    private @Nullable String node;

    @Option(
            names = "--peers",
            paramLabel = "ID=HOST:PORT,...",
            description = "Every node, this one included, with its Raft port.")
    private @Nullable String peers;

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
    ClusterConfig config() {
        if (node == null || peers == null) {
            if (Stream.of(node, peers, listen, certificate, key, authority).anyMatch(Objects::nonNull)) {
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
        boolean loopback =
                isLoopback(bound) && addresses.values().stream().allMatch(peer -> isLoopback(address(peer, "--peers")));
        return new ClusterConfig(node, addresses, bound, tls(loopback), logBytes);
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
                    "anyone who reaches a Raft port without TLS can read and write everything; pass --peer-cert, --peer-key and --peer-ca, or --allow-plain-peers");
        }
        return null;
    }

    private static Map<String, String> addresses(String peers) {
        Map<String, String> addresses = new TreeMap<>();
        for (String peer : peers.split(",", -1)) {
            Matcher parts = PEER.matcher(peer.strip());
            if (!parts.matches()) {
                throw new Usage("--peers has '" + peer + "', which is not ID=HOST:PORT");
            }
            address(parts.group(2), "--peers");
            if (addresses.containsValue(parts.group(2)) || addresses.put(parts.group(1), parts.group(2)) != null) {
                throw new Usage("--peers repeats the id or the address of '" + peer + "'");
            }
        }
        return addresses;
    }

    private static InetSocketAddress address(String text, String option) {
        Matcher parts = ADDRESS.matcher(text);
        if (!parts.matches() || Integer.parseInt(parts.group(2)) > 0xFFFF) {
            throw new Usage(option + " has '" + text + "', which is not HOST:PORT");
        }
        return InetSocketAddress.createUnresolved(parts.group(1), Integer.parseInt(parts.group(2)));
    }

    /** By its spelling alone, as another name may resolve differently later. */
    private static boolean isLoopback(InetSocketAddress address) {
        return address.getHostString().matches("localhost|127(\\.\\d{1,3}){3}|\\[::1\\]");
    }
}
