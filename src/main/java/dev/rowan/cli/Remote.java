package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A running server, as the commands that work against one see it. */
final class Remote {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);

    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(
            names = "--url",
            paramLabel = "URL",
            converter = Values.Url.class,
            description = "The server (default: http://127.0.0.1:8080).")
    private URI url = URI.create("http://127.0.0.1:8080");

    @Option(
            names = "--ca",
            paramLabel = "FILE",
            description = "Trust this PEM certificate for HTTPS, instead of the system's.")
    private @Nullable Path authorities;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Values.Seconds.class,
            description = "Give up on a server that is silent for this long (default: 60).")
    private Duration patience = Duration.ofSeconds(60);

    private @Nullable HttpClient client;

    static String tablePath(String table, String route, List<Map.Entry<String, String>> query) {
        return "/v1/tables/" + encode(table) + route + query(query);
    }

    static String query(List<Map.Entry<String, String>> query) {
        return query.stream()
                .map(pair -> encode(pair.getKey()) + "=" + encode(pair.getValue()))
                .collect(Collectors.joining("&", query.isEmpty() ? "" : "?", ""));
    }

    Advice advice() {
        return new Advice(requireNonNull(command));
    }

    Duration patience() {
        return patience;
    }

    /** The reply, if it is a success. Anything else fails with the server's own words. */
    Answer get(Terminal terminal, String path) {
        return send(request(terminal, path)).requireSuccess();
    }

    /** The JSON object at a path, which must have this member. */
    JsonNode getJson(Terminal terminal, String path, String member) {
        return get(terminal, path).json(member);
    }

    HttpRequest.Builder request(Terminal terminal, String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path));
        String token = terminal.environment().token("ROWAN_TOKEN");
        token = token != null ? token : terminal.environment().token("ROWAN_READ_TOKEN");
        return token == null ? request : request.header("Authorization", "Bearer " + token);
    }

    /** For a request that is harmless whatever became of it. */
    Answer send(HttpRequest.Builder request) {
        try {
            return send(request, () -> false);
        } catch (IOException e) {
            throw new Failure("reach " + url, e);
        }
    }

    /** After each silence, the caller is asked whether to wait on. */
    Answer send(HttpRequest.Builder request, BooleanSupplier waitsOn) throws IOException {
        CompletableFuture<HttpResponse<Flow.Publisher<List<ByteBuffer>>>> pending =
                client().sendAsync(request.build(), HttpResponse.BodyHandlers.ofPublisher());
        while (true) {
            try {
                HttpResponse<Flow.Publisher<List<ByteBuffer>>> response =
                        pending.get(patience.toMillis(), TimeUnit.MILLISECONDS);
                Incoming body = new Incoming(patience);
                response.body().subscribe(body);
                return new Answer(response.statusCode(), response.headers(), body, advice());
            } catch (TimeoutException silent) {
                if (!waitsOn.getAsBoolean()) {
                    pending.cancel(true);
                    throw Incoming.silence(patience);
                }
            } catch (ExecutionException e) {
                throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException();
            }
        }
    }

    /** Whether the server still answers its health probe. */
    boolean isAlive() {
        HttpRequest.Builder probe =
                HttpRequest.newBuilder(URI.create(url + "/healthz")).timeout(CONNECT_TIMEOUT);
        try {
            Answer answer = send(probe, () -> false);
            answer.body().close();
            return answer.status() == 200;
        } catch (IOException e) {
            return false;
        }
    }

    private HttpClient client() {
        if (client == null) {
            HttpClient.Builder builder =
                    HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(CONNECT_TIMEOUT);
            client = (authorities == null ? builder : builder.sslContext(Pem.clientContext(authorities))).build();
        }
        return client;
    }

    static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}
