package dev.rowan.cluster;

import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How a member's id and Raft address are spelt. Internal. */
public final class Addresses {
    private static final Pattern ID = Pattern.compile("[A-Za-z0-9_-]{1,63}");
    private static final Pattern ADDRESS =
            Pattern.compile("(\\[[0-9a-fA-F:.]+\\]|[A-Za-z0-9._-]{1,253}):([1-9][0-9]{0,4})");

    private Addresses() {}

    public static boolean isId(String text) {
        return ID.matcher(text).matches();
    }

    /** Null unless the text is HOST:PORT. */
    public static @Nullable InetSocketAddress parse(String text) {
        Matcher parts = ADDRESS.matcher(text);
        return parts.matches() && Integer.parseInt(parts.group(2)) <= 0xFFFF
                ? InetSocketAddress.createUnresolved(parts.group(1), Integer.parseInt(parts.group(2)))
                : null;
    }

    /** By its spelling alone, as another name may resolve differently later. */
    public static boolean isLoopback(String address) {
        return address.matches("(localhost|127(\\.\\d{1,3}){3}|\\[::1\\]):\\d+");
    }
}
