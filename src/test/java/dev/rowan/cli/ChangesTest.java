package dev.rowan.cli;

import static dev.rowan.cli.MainTest.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.rowan.RowanProcess;
import dev.rowan.feed.Feeds;
import dev.rowan.http.TestServer;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ChangesTest {
    @RegisterExtension
    final TestServer rowan = new TestServer();

    @Test
    void itPrintsALineForEachChangeUntilTheServerRefuses() {
        String start = written();
        rowan.call("DELETE", "/v1/tables/t", null).is(204);

        RowanProcess.Ended ended =
                run(Map.of(), "changes", "--table", "t", "--where", "n=gt.1", "--after", start, "--url", rowan.url());

        assertThat(ended.out().lines())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("{").contains("\"row\":{\"id\":2,\"n\":2,\"s\":\"é\"}"),
                        line -> assertThat(line).contains("\"op\":\"reset\""));
        assertThat(ended.status()).isOne();
        assertThat(ended.err()).contains("no table 't'");
        assertThat(run(Map.of(), "changes", "--table", "t", "--where", "n").status())
                .isEqualTo(2);
    }

    @Test
    void itStopsWhenNobodyReadsItsOutput() {
        PrintStream closed = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
        closed.close();
        List<String> words = List.of("changes", "--table", "t", "--after", written(), "--url", rowan.url());

        assertThat(Main.run(words, Map.of(), closed, System.err)).isZero();
    }

    @Test
    void itResumesAfterTheLastWholeEventAndGivesUpAfterItsTimeout() throws IOException {
        List<String> asked = new CopyOnWriteArrayList<>();
        HttpServer flaky = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        flaky.createContext("/", exchange -> {
            asked.add(exchange.getRequestURI().getQuery());
            switch (asked.size()) {
                case 1 -> answer(exchange, 200, "event: position\nid: p0\ndata: {}\n\n");
                case 2 -> answer(exchange, 200, "id: p1\ndata: {\"n\":1}\n\nid: p2\ndata: {\"n\"");
                case 4 -> answer(exchange, 200, "id: p2\ndata: {\"n\":2}\n\n: not_applied\n\n");
                case 5 -> answer(exchange, 410, "{\"code\":\"position_gone\",\"detail\":\"it is gone\"}");
                default -> answer(exchange, 502, "down");
            }
        });
        flaky.start();
        try {
            String url = "http://127.0.0.1:" + flaky.getAddress().getPort();
            RowanProcess.Ended ended = run(Map.of(), "changes", "--table", "t", "--url", url);

            assertThat(ended.out()).isEqualTo("{\"n\":1}\n{\"n\":2}\n");
            assertThat(asked)
                    .containsExactly(
                            "table=t", "table=t&after=p0", "table=t&after=p1", "table=t&after=p1", "table=t&after=p2");
            assertThat(ended.status()).isOne();
            assertThat(ended.err()).contains("it is gone");

            RowanProcess.Ended hopeless =
                    run(Map.of(), "changes", "--table", "t", "--after", "p2", "--timeout", 1, "--url", url);
            assertThat(hopeless.status()).isOne();
            // On a busy machine, the first reply may take longer than that.
            assertThat(hopeless.err()).containsAnyOf("(502); go on with --after p2", "silent for 1 s");
        } finally {
            flaky.stop(0);
        }
    }

    @Test
    void itSaysWhereToGoOnWhenARefusalLeavesThePositionGood() throws IOException {
        HttpServer expiring = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        expiring.createContext("/", exchange -> {
            boolean resumes = exchange.getRequestURI().getQuery().contains("after");
            answer(
                    exchange,
                    resumes ? 401 : 200,
                    resumes
                            ? "{\"code\":\"unauthorized\",\"detail\":\"the token has expired\"}"
                            : "event: position\nid: p0\ndata: {}\n\n");
        });
        expiring.start();
        try {
            String url = "http://127.0.0.1:" + expiring.getAddress().getPort();
            RowanProcess.Ended ended = run(Map.of(), "changes", "--table", "t", "--url", url);

            assertThat(ended.status()).isOne();
            assertThat(ended.err()).contains("has expired", "--after p0");
        } finally {
            expiring.stop(0);
        }
    }

    /** Returns the position from before. */
    private String written() {
        rowan.db.create(Feeds.schema("t", 3_600L));
        String start = rowan.get("/v1/changes?table=t").at("/position");
        rowan.post("/v1/tables/t/rows", "[{'n':1},{'n':2,'s':'é'}]").is(201);
        return start;
    }

    private static void answer(HttpExchange exchange, int status, String body) throws IOException {
        exchange.getResponseHeaders().add("Content-Type", "text/event-stream");
        exchange.sendResponseHeaders(status, 0);
        try (exchange) {
            exchange.getResponseBody().write(body.getBytes(UTF_8));
        }
    }
}
