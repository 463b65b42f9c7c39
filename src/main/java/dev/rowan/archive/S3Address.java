package dev.rowan.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where in S3 an archive is, by its location and the usual {@code AWS_} variables.
 *
 * @param bucketUrl ends in a slash
 * @param prefix is empty or ends in a slash
 */
record S3Address(String location, String bucketUrl, String prefix, String region) {
    private static final Pattern LOCATION = Pattern.compile("s3://([A-Za-z0-9][A-Za-z0-9._-]{1,254})(?:/(.*?)/*)?");
    private static final Pattern ODD_SEGMENT = Pattern.compile("(^|/)\\.{0,2}(/|$)|\\p{Cntrl}");
    private static final String STYLE = "AWS_S3_ADDRESSING_STYLE";

    /** Throws {@link IllegalArgumentException}, in words for the operator. */
    static S3Address of(String location, Function<String, @Nullable String> variables) {
        Matcher parts = LOCATION.matcher(location);
        String prefix = parts.matches() ? requireNonNullElse(parts.group(2), "") : "/";
        if (!prefix.isEmpty() && ODD_SEGMENT.matcher(prefix).find()) {
            throw new IllegalArgumentException("an archive in S3 is named s3://BUCKET/PREFIX, without credentials");
        }
        String bucket = parts.group(1);
        String region = requireNonNullElse(first(variables, "AWS_REGION", "AWS_DEFAULT_REGION"), "us-east-1");
        if (!region.matches("[A-Za-z0-9_-]+")) {
            throw new IllegalArgumentException("AWS_REGION must be a region's name, such as eu-west-1");
        }
        String given = first(variables, "AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL");
        URI endpoint = endpoint(
                given != null
                        ? given
                        : "https://s3." + region + ".amazonaws.com" + (region.startsWith("cn-") ? ".cn" : ""));
        // Amazon's certificates do not cover a name with a dot, and other stores rarely have a name for each bucket.
        boolean inHost = switch (requireNonNullElse(variables.apply(STYLE), "auto")) {
            case "auto" -> given == null && bucket.matches("[a-z0-9-]+");
            case "virtual" -> true;
            case "path" -> false;
            default -> throw new IllegalArgumentException(STYLE + " must be path, virtual or auto");
        };
        // The signature covers the Host header, which leaves out a scheme's own port.
        String scheme = endpoint.getScheme().toLowerCase(Locale.ROOT);
        int port = endpoint.getPort();
        String server = endpoint.getHost()
                + (port < 0 || port == (scheme.equals("https") ? 443 : 80) ? "" : ":" + port)
                + endpoint.getRawPath().replaceFirst("/+$", "");
        String url = scheme + "://" + (inHost ? bucket + "." + server : server + "/" + bucket) + "/";
        if (URI.create(url).getHost() == null) {
            throw new IllegalArgumentException("this bucket and endpoint make no host name; set " + STYLE + "=path");
        }
        return new S3Address(location, url, prefix.isEmpty() ? "" : prefix + "/", region);
    }

    /** Encoded as signatures want it: all but letters, digits, slashes and {@code -._~}. */
    String urlOf(String name) {
        return bucketUrl
                + URLEncoder.encode(prefix + name, UTF_8)
                        .replace("+", "%20")
                        .replace("*", "%2A")
                        .replace("%7E", "~")
                        .replace("%2F", "/");
    }

    private static URI endpoint(String text) {
        try {
            URI url = new URI(text);
            if (url.getHost() != null
                    && String.valueOf(url.getScheme()).matches("(?i)https?")
                    && url.getPort() <= 0xFFFF
                    && url.getRawUserInfo() == null
                    && url.getRawQuery() == null) {
                return url;
            }
        } catch (URISyntaxException e) {
            // Its message would quote the text, which may have a password in it.
        }
        throw new IllegalArgumentException(
                "AWS_ENDPOINT_URL must be a URL such as https://s3.example.com, without credentials");
    }

    private static @Nullable String first(Function<String, @Nullable String> variables, String name, String other) {
        String value = variables.apply(name);
        return value != null ? value : variables.apply(other);
    }
}
