package dev.rowan.cli;

import dev.rowan.access.IssuerKeys;
import dev.rowan.access.Limits;
import dev.rowan.access.Users;
import dev.rowan.http.Guests;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The options of serve that let users and web pages in. */
final class AccessOptions {
    private static final String SECRET = "ROWAN_JWT_SECRET";

    @Option(names = "--jwt-issuer", paramLabel = "ISS", description = "Take JWTs whose iss is exactly this.")
    private @Nullable String issuer;

    @Option(names = "--jwt-audience", paramLabel = "AUD", description = "What their aud must hold.")
    private @Nullable String audience;

    @Option(
            names = "--jwt-keys",
            paramLabel = "FILE|URL",
            description = "The issuer's public keys, as a JWKS. For HS256, set ROWAN_JWT_SECRET instead.")
    private @Nullable String keys;

    @Option(
            names = "--cors-origin",
            paramLabel = "ORIGIN",
            split = ",",
            converter = Origin.class,
            description = "Let pages from this origin use the API. Repeatable; * is any, and needs ROWAN_TOKEN.")
    private List<String> origins = new ArrayList<>();

    @Option(
            names = "--rate-limit",
            paramLabel = "N",
            converter = Rate.class,
            description = "Requests a second for each user or address that a table's access admits"
                    + " (default: 100; 0 is no limit).")
    private int rate = Limits.DEFAULT_RATE;

    @Option(
            names = "--trusted-proxy",
            paramLabel = "NETWORK",
            split = ",",
            converter = Network.class,
            description = "Believe X-Forwarded-For from this address or network. Repeatable"
                    + " (default with --public-url: a loopback or private peer).")
    private List<String> proxies = new ArrayList<>();

    Guests guests(Environment environment, boolean hasToken) {
        if (origins.contains("*") && !hasToken) {
            throw new Usage(
                    "--cors-origin * would let any web page use this server; set ROWAN_TOKEN, or name the origins");
        }
        return new Guests(users(environment, hasToken), new Limits(rate), origins, proxies);
    }

    private @Nullable Users users(Environment environment, boolean hasToken) {
        String secret = environment.token(SECRET);
        if (issuer == null && audience == null && keys == null && secret == null) {
            return null;
        }
        if (issuer == null || issuer.isEmpty() || audience == null || audience.isEmpty()) {
            throw new Usage("signed-in users need both --jwt-issuer and --jwt-audience");
        }
        if (keys == null && secret == null) {
            throw new Usage("--jwt-issuer needs --jwt-keys or " + SECRET + ", to verify tokens with");
        }
        if (secret != null && secret.length() < Users.LEAST_SECRET_BYTES) {
            throw new Usage(SECRET + " must have at least " + Users.LEAST_SECRET_BYTES + " bytes");
        }
        if (!hasToken) {
            throw new Usage("signed-in users need ROWAN_TOKEN to be set, as only it can give them access");
        }
        return new Users(issuer, audience, secret, keys == null ? null : issuerKeys(keys));
    }

    private static IssuerKeys issuerKeys(String place) {
        if (!place.contains("://")) {
            try {
                return IssuerKeys.from(() -> Files.readString(Path.of(place)));
            } catch (IOException e) {
                throw new Failure("read --jwt-keys " + place, e);
            }
        }
        try {
            URI url = new URI(place);
            if (url.getHost() != null
                    && url.getRawUserInfo() == null
                    && url.getScheme().matches("(?i)https?")) {
                return IssuerKeys.at(url);
            }
        } catch (URISyntaxException e) {
            throw new Usage("--jwt-keys is not a valid URL: " + e.getReason());
        }
        throw new Usage("--jwt-keys takes a file, or an http or https URL without a user or password");
    }

    /** As a browser would send it. */
    static final class Origin implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            if (text.equals("*")) {
                return text;
            }
            Values.require(
                    text.matches("(?i)[a-z][a-z0-9+.-]*://([a-z0-9_.-]+|\\[[0-9a-f:]+])(:[0-9]{1,5})?/?"),
                    text,
                    "an origin such as https://app.example.com, without a path or a wildcard");
            return text.toLowerCase(Locale.ROOT)
                    .replaceFirst("/$", "")
                    .replaceFirst("^(http://.*):80$", "$1")
                    .replaceFirst("^(https://.*):443$", "$1");
        }
    }

    /** Requests a second. */
    static final class Rate implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            Values.require(text.matches("[0-9]{1,9}"), text, "a whole number of requests a second, or 0 for no limit");
            return Integer.valueOf(text);
        }
    }

    /** An address, or a network with its prefix length. */
    static final class Network implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            Values.require(Guests.isNetwork(text), text, "an address, or a network such as 10.0.0.0/8");
            return text;
        }
    }
}
