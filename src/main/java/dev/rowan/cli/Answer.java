package dev.rowan.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpHeaders;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What came back from a URL, which may be Rowan's reply, a proxy's, or some other server's. */
final class Answer {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Far more than any definition or problem. */
    private static final int MAX_JSON_BYTES = 8 << 20;

    private final int status;
    private final HttpHeaders headers;
    private final InputStream body;
    private final Advice advice;
    private @Nullable JsonNode json;

    Answer(int status, HttpHeaders headers, InputStream body, Advice advice) {
        this.status = status;
        this.headers = headers;
        this.body = body;
        this.advice = advice;
    }

    int status() {
        return status;
    }

    InputStream body() {
        return body;
    }

    long length() {
        return headers.firstValueAsLong("Content-Length").orElse(Progress.UNKNOWN);
    }

    /** The code of Rowan's refusal, or empty if this is not one. */
    String code() {
        return json().has("detail") ? json().path("code").asText() : "";
    }

    Answer requireSuccess() {
        if (status != 200) {
            throw new Failure(describe());
        }
        return this;
    }

    Answer requireType(String contentType) {
        if (!mediaType(headers.firstValue("Content-Type").orElse("")).equals(mediaType(contentType))) {
            throw new Failure(foreign());
        }
        return this;
    }

    /** The body as a JSON object, which must have this member. */
    JsonNode json(String member) {
        if (!json().has(member)) {
            throw new Failure(foreign());
        }
        return json();
    }

    /** The body as JSON, or a missing node if it is not. */
    JsonNode json() {
        if (json == null) {
            try (body) {
                json = JSON.readTree(body.readNBytes(MAX_JSON_BYTES));
            } catch (IOException e) {
                json = MissingNode.getInstance();
            }
        }
        return json;
    }

    /** Why this is not a success. */
    String describe() {
        if (!code().isEmpty()) {
            return advice.describe(json()) + (status == 401 ? "; set ROWAN_TOKEN" : "");
        }
        return switch (status) {
            case 301, 302, 303, 307, 308 ->
                "the server redirects to "
                        + Logs.printable(headers.firstValue("Location").orElse("nowhere")) + "; check --url";
            case 413 -> "a proxy refused the file as too large (413); in nginx, raise client_max_body_size";
            case 502, 503 -> "a proxy got no reply from Rowan (" + status + ")";
            case 504 -> "a proxy gave up waiting for Rowan (504)";
            default -> foreign();
        };
    }

    private String foreign() {
        return "the server answered " + status
                + headers.firstValue("Content-Type")
                        .map(type -> " with " + Logs.printable(mediaType(type)))
                        .orElse("")
                + ", not as Rowan does; check --url";
    }

    private static String mediaType(String contentType) {
        return contentType.replaceFirst(";.*", "").strip().toLowerCase(Locale.ROOT);
    }
}
