package dev.rowan.archive;

import static java.util.Objects.requireNonNullElse;

import com.github.davidmoten.aws.lw.client.ResponseInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URL;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Carries the S3 library's requests. Its own transport has no time limit on sending, and leaves a reply that breaks off
 * outside its retries. This one has a deadline for the whole exchange, and follows no redirect.
 */
final class S3Transport implements com.github.davidmoten.aws.lw.client.HttpClient {
    /** A transfer gets a millisecond more for each so many bytes. */
    private static final int SLOWEST_BYTES_PER_MILLI = 50;

    private @Nullable HttpClient client;

    @Override
    public ResponseInputStream request(
            URL url,
            String method,
            Map<String, String> headers,
            byte @Nullable [] body,
            int connectMillis,
            int replyMillis)
            throws IOException {
        long millis = (long) replyMillis + (body == null ? 0 : body.length / SLOWEST_BYTES_PER_MILLI);
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url.toString()))
                .timeout(Duration.ofMillis(millis))
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofByteArray(body));
        headers.forEach((name, value) -> {
            if (!name.equalsIgnoreCase("Host") && !name.equalsIgnoreCase("Content-Length")) {
                request.header(name, value);
            }
        });
        CompletableFuture<Long> length = new CompletableFuture<>();
        CompletableFuture<HttpResponse<byte[]>> exchange = client(connectMillis).sendAsync(request.build(), head -> {
            length.complete(head.headers().firstValueAsLong("Content-Length").orElse(1 << 20));
            return HttpResponse.BodySubscribers.ofByteArray();
        });
        try {
            // The request's own timeout ends with the reply's headers.
            CompletableFuture.anyOf(length, exchange).get();
            HttpResponse<byte[]> reply =
                    exchange.get(replyMillis + length.getNow(0L) / SLOWEST_BYTES_PER_MILLI, TimeUnit.MILLISECONDS);
            return new ResponseInputStream(
                    () -> {}, reply.statusCode(), reply.headers().map(), new ByteArrayInputStream(reply.body()));
        } catch (ExecutionException e) {
            Throwable cause = requireNonNullElse(e.getCause(), e);
            throw new IOException(
                    cause instanceof ConnectException
                            ? "no server answers there"
                            : requireNonNullElse(cause.getMessage(), cause.toString()),
                    cause);
        } catch (TimeoutException e) {
            throw new IOException("the reply has stalled", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("interrupted", e);
        } finally {
            exchange.cancel(true);
        }
    }

    private synchronized HttpClient client(int connectMillis) {
        if (client == null) {
            client = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .connectTimeout(Duration.ofMillis(connectMillis))
                    .build();
        }
        return client;
    }
}
