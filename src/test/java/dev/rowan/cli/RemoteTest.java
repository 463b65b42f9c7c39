package dev.rowan.cli;

import static dev.rowan.cli.MainTest.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.rowan.RowanProcess;
import dev.rowan.http.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The commands against something that is not Rowan, or that stands between them and it. */
class RemoteTest {
    private static final String BINARY = "application/octet-stream";

    @RegisterExtension
    final TestServer rowan = new TestServer();

    @TempDir
    Path folder;

    private HttpServer other;
    private volatile HttpHandler behaviour;
    private Path good;

    @BeforeEach
    void start() throws IOException {
        other = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        other.createContext("/", exchange -> behaviour.handle(exchange));
        other.start();
        good = Files.writeString(folder.resolve("good.csv"), "id\n1\n");
    }

    @AfterEach
    void theLastGoodFileIsAllThatIsThere() {
        other.stop(0);
        assertThat(folder.toFile().list()).containsExactly("good.csv");
        assertThat(good).hasContent("id\n1\n");
    }

    @Test
    void aServerThatAnswersEverythingReplacesNothing() {
        for (String type : List.of("text/html", "text/csv", "application/json", BINARY)) {
            behaviour = exchange -> answer(exchange, 200, type, "{\"ok\":true}".getBytes(UTF_8));
            assertFails(against("backup", good), "Rowan");
            assertFails(against("export", good, "--table", "users"), "check --url");
            assertFails(against("import", good, "--table", "users"), "check --url");
        }
        for (String ending : List.of("/#/users", "/?a", ":99999")) {
            assertThat(run(Map.of(), "backup", good, "--url", rowan.url() + ending)
                            .status())
                    .isEqualTo(2);
        }
        assertThat(run(Map.of(), "backup", good, "--url", "localhost:99999").err())
                .contains("1 to 65535")
                .doesNotContain("\tat ");
        assertFails(run(Map.of(), "backup", good, "--url", rowan.url() + "/docs"), "no route");
    }

    @Test
    void aBackupThatIsNotWholeReplacesNothing() {
        byte[] whole = rowan.get("/v1/backup").bytes();
        byte[] flipped = whole.clone();
        flipped[5_000] ^= 1;
        Map.of(
                        "ended after 2 of", Arrays.copyOf(whole, 8_192),
                        "goes on after", Arrays.copyOf(whole, whole.length + 1),
                        "page 1 was damaged", flipped)
                .forEach((cause, bytes) -> {
                    behaviour = exchange -> answer(exchange, 200, BINARY, bytes);
                    assertFails(against("backup", good), cause);
                });
    }

    @Test
    void aSilentServerIsGivenUpOn() {
        behaviour = exchange -> {};
        assertFails(against("backup", good, "--timeout", 1), "silent for 1 s");
        behaviour = exchange -> {
            exchange.getResponseHeaders().add("Content-Type", BINARY);
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(1);
            exchange.getResponseBody().flush();
        };
        assertFails(against("backup", good, "--timeout", 1), "silent for 1 s");
    }

    @Test
    void anImportWithoutAReplyHasAnUnknownOutcome() {
        behaviour = afterTheTrial(exchange -> answer(exchange, 504, "text/html", "<h1>Too slow</h1>".getBytes(UTF_8)));
        assertFails(against("import", good, "--table", "t"), "504", "outcome is unknown", "--idempotency-key ");
        behaviour = afterTheTrial(HttpExchange::close);
        assertFails(
                against("import", good, "--table", "t", "--idempotency-key", "k"),
                "outcome is unknown",
                "--idempotency-key k");
        behaviour = afterTheTrial(exchange -> answer(exchange, 413, "text/html", "<h1>No</h1>".getBytes(UTF_8)));
        assertThat(against("import", good, "--table", "t").err())
                .contains("client_max_body_size")
                .doesNotContain("unknown");
    }

    @Test
    void anImportIsWaitedForWhileTheServerIsAlive() {
        HttpExchange[] waiting = new HttpExchange[1];
        behaviour = afterTheTrial(exchange -> {
            if (exchange.getRequestMethod().equals("POST")) {
                waiting[0] = exchange;
            } else {
                answer(exchange, 200, "application/json", "{}".getBytes(UTF_8));
                answer(
                        waiting[0],
                        200,
                        "application/json",
                        "{\"inserted\":1,\"updated\":0,\"ignored\":0}".getBytes(UTF_8));
            }
        });
        assertThat(against("import", good, "--table", "t", "--timeout", 3).out())
                .startsWith("1 inserted");
    }

    @Test
    void aRepeatUnderOneKeyImportsOnce() {
        for (int i = 0; i < 2; i++) {
            assertThat(run(Map.of(), "import", good, "--table", "t", "--url", rowan.url(), "--idempotency-key", "k")
                            .out())
                    .startsWith("1 inserted");
        }
    }

    private HttpHandler afterTheTrial(HttpHandler real) {
        return exchange -> {
            exchange.getRequestBody().readAllBytes();
            if (exchange.getRequestURI().toString().contains("dryRun=true")) {
                answer(
                        exchange,
                        422,
                        "application/problem+json",
                        "{\"code\":\"invalid_file\",\"detail\":\"empty\"}".getBytes(UTF_8));
            } else if (exchange.getRequestURI().getPath().equals("/v1/metadata")) {
                answer(exchange, 200, "application/json", "{\"formatVersion\":1}".getBytes(UTF_8));
            } else {
                real.handle(exchange);
            }
        };
    }

    private RowanProcess.Ended against(Object... arguments) {
        return run(Map.of("ROWAN_URL", "127.0.0.1:" + other.getAddress().getPort()), arguments);
    }

    private static void answer(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        try (exchange) {
            exchange.getResponseHeaders().add("Content-Type", type);
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    private static void assertFails(RowanProcess.Ended ended, String... said) {
        assertThat(ended.err()).contains(said).hasLineCount(1);
        assertThat(ended.status()).isEqualTo(1);
    }
}
