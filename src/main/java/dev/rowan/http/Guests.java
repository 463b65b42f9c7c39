package dev.rowan.http;

import dev.rowan.access.Limits;
import dev.rowan.access.Users;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * How the server treats browsers, and the callers that tables' rules admit.
 *
 * @param users null if nobody can sign in
 * @param origins as browsers send them, or {@code *}
 * @param proxies addresses, or networks such as 10.0.0.0/8
 */
@API(status = API.Status.INTERNAL)
public record Guests(@Nullable Users users, Limits limits, List<String> origins, List<String> proxies) {
    public static boolean isNetwork(String text) {
        return Proxies.isNetwork(text);
    }

    static Guests usual() {
        return new Guests(null, new Limits(Limits.DEFAULT_RATE), List.of(), List.of());
    }
}
