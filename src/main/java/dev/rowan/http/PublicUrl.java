package dev.rowan.http;

import java.net.URI;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/**
 * Where a proxy serves Rowan.
 *
 * @param origin as a browser sends it: in lower case, and without the scheme's own port
 * @param prefix empty, or a path that does not end in a slash
 */
@API(status = API.Status.INTERNAL)
public record PublicUrl(String host, String origin, String prefix) {
    /** Nothing that a header, YAML or a proxy would need escaped. */
    private static final Pattern PREFIX = Pattern.compile("(/(?!\\.\\.?(/|$))[A-Za-z0-9._~-]+)*");

    /** From an http or https URL with a host. Throws IllegalArgumentException if its path cannot be a prefix. */
    public static PublicUrl of(URI url) {
        String scheme = url.getScheme().toLowerCase(Locale.ROOT);
        String host = url.getHost().toLowerCase(Locale.ROOT);
        boolean ownPort = url.getPort() < 0 || url.getPort() == (scheme.equals("https") ? 443 : 80);
        String prefix = url.getRawPath().replaceFirst("/+$", "");
        if (!PREFIX.matcher(prefix).matches()) {
            throw new IllegalArgumentException("not a path prefix: " + prefix);
        }
        return new PublicUrl(host, scheme + "://" + host + (ownPort ? "" : ":" + url.getPort()), prefix);
    }
}
