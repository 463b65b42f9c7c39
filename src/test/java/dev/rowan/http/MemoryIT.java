package dev.rowan.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.RowanProcess;
import dev.rowan.Seeds;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jar, on a heap of 256 MiB. */
class MemoryIT {
    @TempDir
    Path folder;

    @Test
    void bodiesOfSixteenMebibytesThatTogetherPassTheHeapGetAnswersOr503s() throws Exception {
        StringJoiner rows = new StringJoiner(",", "[", "]");
        for (int id = 0; rows.length() < (16 << 20) - 2_000; id++) {
            rows.add("{\"id\":" + id + ",\"username\":\"u\",\"email\":\"" + "e".repeat(255) + "\"}");
        }
        byte[] body = rows.toString().getBytes(UTF_8);
        ExecutorService threads = Executors.newCachedThreadPool();
        try (RowanProcess server = new RowanProcess(folder.resolve("data"))) {
            Callable<Integer> post = () -> {
                try (RawClient client = new RawClient(URI.create(server.url()).getPort())) {
                    return client.request("POST", TestServer.USERS + "/rows", "Content-Length: " + body.length)
                            .send(body)
                            .status();
                }
            };
            List<Integer> statuses = new ArrayList<>();
            for (Future<Integer> status : threads.invokeAll(Collections.nCopies(40 * Seeds.rounds(), post))) {
                statuses.add(status.get());
            }
            assertThat(statuses).containsOnlyOnce(201).isSubsetOf(201, 409, 503);
            assertThat(server.log()).doesNotContain("OutOfMemory");
            assertThat(server.call("GET", "/v1/check", null).body()).contains("\"ok\":true");
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void manySmallPatchesOfALargeRowAreAnsweredWithinTheHeap() throws Exception {
        List<RawClient> clients = new ArrayList<>();
        try (RowanProcess server = new RowanProcess(folder.resolve("data"))) {
            server.call("POST", "/v1/tables/t/import", "id,body\n1," + "b".repeat(1_000_000) + "\n");
            for (int i = 0; i < 250; i++) {
                clients.add(new RawClient(URI.create(server.url()).getPort())
                        .request("PATCH", "/v1/tables/t/rows/1", "Content-Length: 2"));
            }
            for (RawClient client : clients) {
                client.send("{}");
            }
            assertThat(clients.get(0).status()).isEqualTo(200);
            for (RawClient client : clients) {
                client.close();
            }
            Eventually.holds(
                    "a later write is answered",
                    () -> server.call("PATCH", "/v1/tables/t/rows/1", "{\"body\":\"b\"}")
                                    .statusCode()
                            == 200);
            assertThat(server.log()).doesNotContain("OutOfMemory");
        }
    }

    @Test
    void smallBodiesThatDefaultsMakeLargeAreAnsweredWithinTheHeap() throws Exception {
        String table = "{'name':'t','key':['id'],'columns':[{'name':'id','type':'integer','default':1},"
                + "{'name':'body','type':'text','default':'" + "b".repeat(1_000_000) + "'}]}";
        String batch = "{'operations':[" + repeated(400, "{'op':'insert','table':'t','row':{}}") + "]}";
        byte[] twins = ("[" + repeated(20, "{}") + "]").getBytes(UTF_8);
        List<RawClient> clients = new ArrayList<>();
        try (RowanProcess server = new RowanProcess(folder.resolve("data"))) {
            server.call("POST", "/v1/tables", TestServer.json(table));
            assertThat(server.call("POST", "/v1/tables/t/rows", "[" + repeated(400, "{}") + "]")
                            .body())
                    .contains("too_large", "defaults", "/import");
            assertThat(server.call("POST", "/v1/batch", TestServer.json(batch)).statusCode())
                    .isEqualTo(413);
            for (int i = 0; i < 16; i++) {
                clients.add(new RawClient(URI.create(server.url()).getPort())
                        .request("POST", "/v1/tables/t/rows", "Content-Length: " + twins.length)
                        .send(twins));
            }
            for (RawClient client : clients) {
                try (client) {
                    assertThat(client.status()).isEqualTo(409);
                }
            }
            assertThat(server.log()).doesNotContain("OutOfMemory");
        }
    }

    @Test
    void memberNamesAreNotKeptHoweverLongOrMany() throws Exception {
        try (RowanProcess server = new RowanProcess(folder.resolve("data"))) {
            server.call("POST", "/v1/tables/t/import", "{\"id\":1,\"j\":{}}");
            for (int round = 0; round < 150; round++) {
                String body = object(20, round + "k".repeat(45_000));
                assertThat(server.call("PUT", "/v1/tables/t/rows/1", body).statusCode())
                        .isEqualTo(200);
            }
            String crowded = object(1_400_000, "");
            assertThat(server.call("PUT", "/v1/tables/t/rows/1", crowded).body())
                    .contains("1 MiB");
            assertThat(server.log()).doesNotContain("OutOfMemory");
        }
    }

    @Test
    void embedsAndRelatedTestsDoNotEachKeepALargeRow() throws Exception {
        String table = "{'name':'t','key':['id'],'columns':[{'name':'id','type':'text'},{'name':'body','type':'text'},"
                + "{'name':'up','type':'text'}],'references':["
                + repeated(64, "{'name':'r#','inverse':'i#','columns':['up'],'table':'t'}") + "]}";
        String tests = repeated(400, "{'related':'r0','where':{'column':'body','op':'eq','value':'#'}}");
        String embeds = repeated(32, "{'relation':'r#','select':['up']}") + ","
                + repeated(32, "{'relation':'i#','select':['up'],'sort':['r0.up']}");
        List<String> program = List.of("-Xmx48m", "-jar", RowanProcess.JAR.toString());
        try (RowanProcess server = new RowanProcess(program, folder.resolve("data"), Map.of())) {
            server.call("POST", "/v1/tables", TestServer.json(table));
            server.call("POST", "/v1/tables/t/import", "id,body,up\na," + "b".repeat(1_000_000) + ",a\n");

            String where = "{'or':[" + tests + "]}";
            assertThat(server.call("POST", "/v1/tables/t/query", TestServer.json("{'where':" + where + "}"))
                            .body())
                    .startsWith("{\"rows\":[],");
            String query = "{'select':['id'],'embed':[" + embeds + "]}";
            String members = repeated(32, "'r#':{'up':'a'}") + "," + repeated(32, "'i#':[{'up':'a'}]");
            assertThat(server.call("POST", "/v1/tables/t/query", TestServer.json(query))
                            .body())
                    .startsWith(TestServer.json("{'rows':[{'id':'a'," + members + "}],"));
            assertThat(server.log()).doesNotContain("OutOfMemory");
        }
    }

    /** Each copy has its number in place of the hash sign. */
    private static String repeated(int times, String element) {
        return IntStream.range(0, times)
                .mapToObj(n -> element.replace("#", "" + n))
                .collect(Collectors.joining(","));
    }

    private static String object(int members, String prefix) {
        return IntStream.range(0, members)
                .mapToObj(n -> '"' + prefix + Integer.toString(n, 36) + "\":0")
                .collect(Collectors.joining(",", "{\"j\":{", "}}"));
    }

    @Test
    void stalledReadersCostNoWriteItsReplyAndLeaveTheMetricsReadable() throws Exception {
        try (RowanProcess server = new RowanProcess(folder.resolve("data"));
                Crowd crowd = new Crowd(server)) {
            server.call(
                    "POST",
                    "/v1/tables/t/import",
                    IntStream.range(0, 12)
                            .mapToObj(id -> id + "," + "b".repeat(1_000_000) + "\n")
                            .collect(Collectors.joining("", "id,body\n", "")));
            server.call(
                    "POST",
                    "/v1/tables/u/import",
                    IntStream.range(0, 20_000)
                            .mapToObj(id -> id + "," + "b".repeat(500) + "\n")
                            .collect(Collectors.joining("", "id,body\n", "")));
            for (String table : List.of("t", "u")) {
                while (crowd.join()
                                .request("GET", "/v1/tables/" + table + "/rows")
                                .status()
                        == 200) {
                    assertThat(crowd.clients).hasSizeLessThan(600);
                }
            }
            String batch = IntStream.range(0, 10_000)
                    .mapToObj(id -> "{'op':'delete','table':'u','key':[" + id + "]}")
                    .collect(Collectors.joining(",", "{'operations':[", "]}"));
            assertThat(server.call("POST", "/v1/batch", TestServer.json(batch)).body())
                    .startsWith("{\"results\":[{\"status\":204,\"key\":[0]")
                    .endsWith("[9999],\"etag\":null}]}\n");
            assertThat(server.call("GET", "/metrics", null).body()).contains("rowan_ready");
            assertThat(server.call("GET", "/v1/tables/t/rows/1", null).body()).hasSizeGreaterThan(1_000_000);
            assertThat(server.call("GET", "/assets/swagger-ui-bundle.js", null).statusCode())
                    .isEqualTo(200);
            assertThat(server.log()).doesNotContain("OutOfMemory");
        }
    }

    @Test
    void idleConnectionsAndHalfSentHeadersStayWithinTheHeap() throws Exception {
        try (RowanProcess server = new RowanProcess(folder.resolve("data"));
                Crowd crowd = new Crowd(server)) {
            for (int i = 0; i < 3_000; i++) {
                String request = "GET /healthz HTTP/1.1\r\nHost: localhost\r\nUser-Agent: client " + i + "\r\n\r\n";
                assertThat(crowd.join().send(request.repeat(3)).status()).isEqualTo(200);
            }
            for (int i = 0; i < 300; i++) {
                crowd.join().send("GET / HTTP/1.1\r\n" + "a:b\n".repeat(15_000));
            }
            assertThat(crowd.clients.get(crowd.clients.size() - 1).rest()).contains(" 503 ", "large headers");
            assertThat(server.call("POST", TestServer.USERS + "/rows", TestServer.json(TestServer.user(1)))
                            .statusCode())
                    .isEqualTo(201);
            assertThat(server.log()).doesNotContain("OutOfMemory");
        }
    }

    /** Clients that stay until the test ends. */
    private static final class Crowd implements AutoCloseable {
        final List<RawClient> clients = new ArrayList<>();
        private final int port;

        Crowd(RowanProcess server) {
            this.port = URI.create(server.url()).getPort();
        }

        RawClient join() throws IOException {
            clients.add(new RawClient(port));
            return clients.get(clients.size() - 1);
        }

        @Override
        public void close() throws IOException {
            for (RawClient client : clients) {
                client.close();
            }
        }
    }

    @Test
    void halfAMillionRowsLeaveAndReturnAsAWorkbook() throws Exception {
        String rows = IntStream.range(0, 500_000)
                .mapToObj(id -> id + ",name " + id + "," + id + ".5,2026-01-31\n")
                .collect(Collectors.joining("", "id,name,price,day\n", ""));
        Path file = folder.resolve("t.xlsx");
        try (RowanProcess server = new RowanProcess(folder.resolve("data"))) {
            server.call("POST", "/v1/tables/t/import", rows);
            HttpClient client = HttpClient.newHttpClient();
            client.send(
                    HttpRequest.newBuilder(URI.create(server.url() + "/v1/tables/t/rows?format=xlsx"))
                            .build(),
                    HttpResponse.BodyHandlers.ofFile(file));
            client.send(
                    HttpRequest.newBuilder(URI.create(server.url() + "/v1/tables/twin/import"))
                            .POST(HttpRequest.BodyPublishers.ofFile(file))
                            .build(),
                    HttpResponse.BodyHandlers.discarding());
            String back =
                    server.call("GET", "/v1/tables/twin/rows?format=csv", null).body();
            assertThat(back.replace("\r", "").equals(rows))
                    .as("the rows are the same")
                    .isTrue();
        }
    }
}
