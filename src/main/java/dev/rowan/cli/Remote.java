package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rowan.table.Code;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A running server, as the commands that work against one see it. */
final class Remote {
    private static final ObjectMapper JSON = new ObjectMapper();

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

    static String tablePath(String table, String route, List<Map.Entry<String, String>> query) {
        return "/v1/tables/" + encode(table) + route
                + query.stream()
                        .map(pair -> encode(pair.getKey()) + "=" + encode(pair.getValue()))
                        .collect(Collectors.joining("&", "?", ""));
    }

    static JsonNode json(HttpResponse<InputStream> response) {
        try (InputStream body = response.body()) {
            return JSON.readTree(body);
        } catch (IOException e) {
            throw new Failure("the server answered " + response.statusCode() + ", but not as Rowan does; check --url");
        }
    }

    /** Gets, or posts if there is a body. Anything but success fails with the server's own words. */
    HttpResponse<InputStream> send(Terminal terminal, String path, HttpRequest.@Nullable BodyPublisher body) {
        HttpResponse<InputStream> response = exchange(terminal, path, body);
        if (response.statusCode() != 200) {
            throw refusal(response.statusCode(), json(response));
        }
        return response;
    }

    /** Fails on a wrong token, name or option, whose refusal the JDK's client would lose while it is still sending. */
    void tryWithoutFile(Terminal terminal, String importPath) {
        String dryRun = importPath.replaceFirst("dryRun=false", "dryRun=true");
        HttpResponse<InputStream> response = exchange(terminal, dryRun, HttpRequest.BodyPublishers.noBody());
        JsonNode reply = json(response);
        if (response.statusCode() != 200 && !reply.path("code").asText().equals(Code.INVALID_FILE.label())) {
            throw refusal(response.statusCode(), reply);
        }
    }

    private static Failure refusal(int status, JsonNode problem) {
        String line = problem.has("line") ? "line " + problem.get("line") + ": " : "";
        return new Failure(line
                + Logs.printable(problem.path("detail").asText("the server answered " + status))
                + (status == 401 ? "; set ROWAN_TOKEN" : ""));
    }

    private HttpResponse<InputStream> exchange(
            Terminal terminal, String path, HttpRequest.@Nullable BodyPublisher body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path));
        String token = terminal.environment().token("ROWAN_TOKEN");
        token = token != null ? token : terminal.environment().token("ROWAN_READ_TOKEN");
        if (token != null) {
            request.header("Authorization", "Bearer " + token);
        }
        HttpClient.Builder client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(10));
        if (authorities != null) {
            client.sslContext(Pem.clientContext(authorities));
        }
        try {
            return client.build()
                    .send(
                            (body == null ? request : request.POST(body)).build(),
                            HttpResponse.BodyHandlers.ofInputStream());
        } catch (IOException | InterruptedException e) {
            throw new Failure("reach " + url, e);
        }
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}
