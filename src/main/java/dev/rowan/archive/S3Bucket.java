package dev.rowan.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.github.davidmoten.aws.lw.client.Client;
import com.github.davidmoten.aws.lw.client.Credentials;
import com.github.davidmoten.aws.lw.client.HttpMethod;
import com.github.davidmoten.aws.lw.client.MaxAttemptsExceededException;
import com.github.davidmoten.aws.lw.client.Request;
import com.github.davidmoten.aws.lw.client.ResponseInputStream;
import com.github.davidmoten.aws.lw.client.xml.XmlElement;
import com.github.davidmoten.aws.lw.client.xml.XmlParseException;
import java.io.IOException;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A bucket in S3, or in a store that speaks its protocol. A request is tried four times, at growing intervals. */
final class S3Bucket implements Bucket {
    private static final int NOT_FOUND = 404;
    private static final int PRECONDITION_FAILED = 412;
    private static final int NOT_IMPLEMENTED = 501;
    private static final Pattern ERROR_CODE = Pattern.compile("<Code>([A-Za-z0-9.]{1,64})</Code>");

    private record Reply(int status, byte[] body) {
        /** The rest of an error's text may quote the access key and the session token, so it is never shown. */
        String code() {
            Matcher code = ERROR_CODE.matcher(new String(body, UTF_8));
            return code.find() ? code.group(1) : "";
        }

        boolean isOk() {
            return status / 100 == 2;
        }

        /** A missing bucket is a 404 too, and so is a proxy's answer when it has nobody to ask. */
        boolean isAbsent() {
            return status == NOT_FOUND && code().equals("NoSuchKey");
        }
    }

    private final S3Address address;
    private final Client client;

    /** Credentials come from these variables, and from nowhere else. */
    S3Bucket(S3Address address, Function<String, @Nullable String> variables) {
        String key = variables.apply("AWS_ACCESS_KEY_ID");
        String secret = variables.apply("AWS_SECRET_ACCESS_KEY");
        String token = variables.apply("AWS_SESSION_TOKEN");
        if (key == null || secret == null) {
            throw new IllegalArgumentException("an archive in S3 needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
        }
        // The HTTP client would quote a header that it refuses.
        if (!(key + requireNonNullElse(token, "")).matches("[!-~]+")) {
            throw new IllegalArgumentException(
                    "AWS_ACCESS_KEY_ID and AWS_SESSION_TOKEN must be printable ASCII without spaces");
        }
        this.address = address;
        this.client = Client.s3()
                .region(address.region())
                .credentials(token == null ? Credentials.of(key, secret) : Credentials.of(key, secret, token))
                .httpClient(new S3Transport())
                .connectTimeout(5, TimeUnit.SECONDS)
                .readTimeout(20, TimeUnit.SECONDS)
                .retryMaxAttempts(4)
                .retryInitialInterval(100, TimeUnit.MILLISECONDS)
                .retryBackoffFactor(2)
                .retryStatusCodes(408, 409, 429, 500, 502, 503, 504)
                .build();
    }

    @Override
    public void put(String name, byte[] bytes) {
        requireOk("write " + name + " in", send(putting(name, bytes)));
    }

    @Override
    public void putIfAbsent(String name, byte[] bytes) {
        Reply reply = send(putting(name, bytes).header("If-None-Match", "*"));
        if (reply.status == NOT_IMPLEMENTED) {
            if (get(name) == null) {
                put(name, bytes);
            }
        } else if (reply.status != PRECONDITION_FAILED) {
            requireOk("write " + name + " in", reply);
        }
    }

    @Override
    public byte @Nullable [] get(String name) {
        Reply reply = send(client.url(address.urlOf(name)));
        return reply.isAbsent() ? null : requireOk("read " + name + " in", reply);
    }

    @Override
    public NavigableMap<String, Long> list(String folder) {
        NavigableMap<String, Long> sizes = new TreeMap<>();
        for (String token = ""; token != null; ) {
            Request request =
                    client.url(address.bucketUrl()).query("list-type", "2").query("prefix", address.prefix() + folder);
            byte[] page =
                    requireOk("list", send(token.isEmpty() ? request : request.query("continuation-token", token)));
            try {
                token = readPage(XmlElement.parse(new String(page, UTF_8), false), token, sizes);
            } catch (XmlParseException
                    | NoSuchElementException
                    | IllegalArgumentException
                    | IndexOutOfBoundsException e) {
                throw new ArchiveException("cannot list the archive " + this + ": the reply is not an S3 listing");
            }
        }
        return sizes;
    }

    @Override
    public void delete(String name) {
        Reply reply = send(client.url(address.urlOf(name)).method(HttpMethod.DELETE));
        if (!reply.isAbsent()) {
            requireOk("delete " + name + " in", reply);
        }
    }

    @Override
    public String toString() {
        return address.location();
    }

    /** Returns the token of the next page, or null after the last. */
    private @Nullable String readPage(XmlElement page, String token, Map<String, Long> sizes) {
        for (XmlElement object : page.childrenWithName("Contents")) {
            sizes.put(object.content("Key").substring(address.prefix().length()), Long.valueOf(object.content("Size")));
        }
        String next = page.content("IsTruncated").equals("false") ? null : page.content("NextContinuationToken");
        if (next != null && (next.isEmpty() || next.equals(token))) {
            throw new IllegalArgumentException("the listing does not move on");
        }
        return next;
    }

    private Request putting(String name, byte[] bytes) {
        return client.url(address.urlOf(name)).method(HttpMethod.PUT).requestBody(bytes);
    }

    private Reply send(Request request) {
        try (ResponseInputStream reply = request.responseInputStream()) {
            return new Reply(reply.statusCode(), reply.readAllBytes());
        } catch (MaxAttemptsExceededException | IOException e) {
            Throwable cause = requireNonNullElse(e.getCause(), e);
            throw new ArchiveException(
                    "cannot reach the archive " + this + " at " + address.bucketUrl() + ": " + cause.getMessage(), e);
        }
    }

    private byte[] requireOk(String action, Reply reply) {
        if (!reply.isOk()) {
            String advice = reply.status / 100 == 3 || reply.code().equals("AuthorizationHeaderMalformed")
                    ? "; check AWS_REGION"
                    : "";
            throw new ArchiveException("cannot " + action + " the archive " + this + ": it answers "
                    + (reply.status + " " + reply.code()).strip() + advice);
        }
        return reply.body;
    }
}
