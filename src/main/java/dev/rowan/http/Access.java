package dev.rowan.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.Sha256;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.security.MessageDigest;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Who may make a request: by bearer token, and by where a browser says that it comes from. */
public final class Access {
    private static final String BEARER = "Bearer ";
    private static final Pattern LOOPBACK_HOST =
            Pattern.compile("(?i)(([a-z0-9-]+\\.)*localhost\\.?|127(\\.\\d{1,3}){3}|\\[(::|(0:){7})1\\])(:\\d+)?");

    /** Digests, so that comparing takes the same time whatever the length of a guess. */
    private final byte @Nullable [] full;

    private final byte @Nullable [] readOnly;
    private final @Nullable String loopbackName;
    private final @Nullable PublicUrl publicUrl;

    /** The name is the server's own if it listens on loopback only, and else null. */
    public Access(@Nullable String token, @Nullable String readToken, @Nullable String loopbackName) {
        this(token, readToken, loopbackName, null);
    }

    /** The public URL's host and origin count as the server's own. */
    public Access(
            @Nullable String token,
            @Nullable String readToken,
            @Nullable String loopbackName,
            @Nullable PublicUrl publicUrl) {
        this.publicUrl = publicUrl;
        this.full = token == null ? null : digest(token);
        this.readOnly = readToken == null ? null : digest(readToken);
        this.loopbackName = loopbackName;
    }

    public boolean hasTokens() {
        return full != null || readOnly != null;
    }

    /** The path under which clients see the server's root, without a last slash. */
    String prefix() {
        return publicUrl == null ? "" : publicUrl.prefix();
    }

    void check(Exchange exchange, Route route) {
        String host = exchange.header("Host");
        // A web page can point a name of its own at 127.0.0.1, but cannot change the Host that the browser sends.
        if (!hasTokens() && loopbackName != null && host != null && !isOwn(host, loopbackName)) {
            throw new Refusal(
                    Code.FORBIDDEN,
                    "this server has no token, so it answers only to Host localhost or 127.0.0.1; to use another name, set ROWAN_TOKEN, or pass --public-url with --allow-anonymous");
        }
        if (hasTokens() && route.needsToken()) {
            checkToken(exchange.header("Authorization"), route.writes());
        }
        String origin = route.writes() ? exchange.header("Origin") : null;
        if (origin != null && !isOwnOrigin(origin, host)) {
            throw new Refusal(
                    Code.FORBIDDEN,
                    "a web page of another origin may not write here; behind a proxy, start the server with --public-url");
        }
    }

    private void checkToken(@Nullable String authorization, boolean writes) {
        if (authorization == null || !authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            throw new Refusal(Code.UNAUTHORIZED, "this route needs the header 'Authorization: Bearer TOKEN'");
        }
        byte[] given = digest(authorization.substring(BEARER.length()).strip());
        boolean isFull = MessageDigest.isEqual(given, full);
        boolean isReadOnly = MessageDigest.isEqual(given, readOnly);
        if (!isFull && !isReadOnly) {
            throw new Refusal(Code.UNAUTHORIZED, "the bearer token is not one of this server's");
        }
        if (writes && !isFull) {
            throw new Refusal(Code.FORBIDDEN, "the read-only token cannot write; use the full one");
        }
    }

    private boolean isOwnOrigin(String origin, @Nullable String host) {
        return origin.equalsIgnoreCase("http://" + host)
                || origin.equalsIgnoreCase("https://" + host)
                || (publicUrl != null && origin.equalsIgnoreCase(publicUrl.origin()));
    }

    private boolean isOwn(String host, String name) {
        return names(host, name)
                || (publicUrl != null && names(host, publicUrl.host()))
                || names(host, "localhost")
                || LOOPBACK_HOST.matcher(host).matches();
    }

    private static boolean names(String host, String name) {
        return host.regionMatches(true, 0, name, 0, name.length())
                && (host.length() == name.length() || host.charAt(name.length()) == ':');
    }

    private static byte[] digest(String token) {
        return Sha256.of(token.getBytes(UTF_8));
    }
}
