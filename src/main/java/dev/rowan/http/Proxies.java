package dev.rowan.http;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.util.InetAddressSet;
import org.jspecify.annotations.Nullable;

/** Whose word is taken for where a request comes from. */
final class Proxies {
    private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";

    /** Only literals, so that no header causes a name to be looked up. Some proxies add the port. */
    private static final Pattern V4 = Pattern.compile("(" + OCTET + "(?:\\." + OCTET + "){3})(?::\\d+)?");

    private static final Pattern V6 = Pattern.compile("\\[?([0-9a-fA-F]*+:[0-9a-fA-F:.]++)(?:](?::\\d+)?)?");

    /** One household or host has a whole /64. */
    private static final int V6_NETWORK_BYTES = 8;

    private final InetAddressSet named = new InetAddressSet();
    private final boolean trustsNeighbours;

    /** A server that is known to be behind a proxy, and names none, trusts a peer on its own host or private network. */
    Proxies(List<String> networks, boolean proxied) {
        named.addAll(networks);
        this.trustsNeighbours = proxied && networks.isEmpty();
    }

    static boolean isNetwork(String text) {
        if (!text.matches("[0-9a-fA-F:.]+(/[0-9]{1,3})?") || literal(text.split("/", -1)[0]) == null) {
            return false;
        }
        try {
            return new InetAddressSet().add(text);
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    /** Each proxy appends its own peer, so the list is believed from its end, up to the first who is not a proxy. */
    String client(InetAddress peer, @Nullable String forwardedFor) {
        String[] hops = forwardedFor == null ? new String[0] : forwardedFor.split(",", -1);
        InetAddress client = peer;
        boolean trusted = named.test(peer) || (trustsNeighbours && isNeighbour(peer));
        for (int hop = hops.length - 1; trusted && hop >= 0; hop--) {
            InetAddress earlier = literal(hops[hop].strip());
            client = earlier == null ? client : earlier;
            trusted = earlier != null && named.test(earlier);
        }
        byte[] address = client.getAddress();
        return "address " + HexFormat.of().formatHex(address, 0, Math.min(address.length, V6_NETWORK_BYTES));
    }

    private static boolean isNeighbour(InetAddress peer) {
        boolean uniqueLocal = peer instanceof Inet6Address && (peer.getAddress()[0] & 0xFE) == 0xFC;
        return peer.isLoopbackAddress() || peer.isSiteLocalAddress() || uniqueLocal;
    }

    private static @Nullable InetAddress literal(String text) {
        Matcher v4 = V4.matcher(text);
        Matcher v6 = V6.matcher(text);
        String literal = v4.matches() ? v4.group(1) : v6.matches() ? "[" + v6.group(1) + "]" : null;
        try {
            return literal == null ? null : InetAddress.getAllByName(literal)[0];
        } catch (UnknownHostException malformed) {
            return null;
        }
    }
}
