package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rowan.Certificates;
import dev.rowan.Eventually;
import dev.rowan.RowanProcess;
import dev.rowan.Seeds;
import dev.rowan.http.TestServer;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged jar as a process. */
class ServeIT {
    private static final String ROWS = TestServer.USERS + "/rows";

    @TempDir
    Path folder;

    @Test
    void aKillInMidWriteLosesNoAnsweredWriteAndLeavesNoHalfOne() throws Exception {
        Set<Long> answered = ConcurrentHashMap.newKeySet();
        AtomicLong next = new AtomicLong();
        ExecutorService writers = Executors.newCachedThreadPool();
        for (int round = 1; round <= 2 * Seeds.rounds(); round++) {
            try (RowanProcess server = new RowanProcess(data(), "--cache-size", "1m")) {
                Callable<Void> writer = () -> {
                    while (true) {
                        long first = next.getAndAdd(30);
                        if (server.call(
                                                "POST",
                                                ROWS,
                                                TestServer.json(TestServer.users(LongStream.range(first, first + 30))))
                                        .statusCode()
                                == 201) {
                            answered.add(first / 30);
                        }
                    }
                };
                IntStream.range(0, 6).forEach(i -> writers.submit(writer));
                int enough = answered.size() + 300;
                Eventually.holds("writes are flowing", () -> answered.size() > enough);
            }
        }
        writers.shutdown();
        assertThat(writers.awaitTermination(60, TimeUnit.SECONDS)).isTrue();
        try (RowanProcess server = new RowanProcess(data())) {
            Map<Long, Long> rowsByRequest = server.call("GET", ROWS + "?select=id&format=csv", null)
                    .body()
                    .lines()
                    .skip(1)
                    .collect(Collectors.groupingBy(id -> Long.parseLong(id) / 30, Collectors.counting()));
            assertThat(rowsByRequest.keySet()).containsAll(answered);
            assertThat(rowsByRequest.values()).containsOnly(30L);
            assertThat(server.call("GET", "/v1/check", null).body()).contains("\"ok\":true");
        }
    }

    @Test
    void aConflictWithTheSchemaFileStopsTheStartAndChangesNoTable() throws Exception {
        String table = "{'name':'%s','key':['id'],'columns':[{'name':'id','type':'integer'}]}";
        Path file = folder.resolve("schema.json");
        Files.writeString(
                file, TestServer.json("{'tables':[" + table.formatted("t") + "," + table.formatted("users") + "]}"));
        RowanProcess.Ended ended = RowanProcess.run(Map.of(), "serve", "--data", data(), "--port", 0, "--schema", file);
        assertThat(ended.status()).isEqualTo(1);
        assertThat(ended.err()).contains("schema.json", "'username' is not in the definition", "the sample table");
        assertThat(ended.out()).doesNotContain("serving");

        Files.writeString(file, TestServer.json("{'tables':[" + table.formatted("u") + "]}"));
        try (RowanProcess server = new RowanProcess(data(), "--schema", file.toString())) {
            assertThat(server.call("GET", "/readyz", null).statusCode()).isEqualTo(200);
            assertThat(server.call("GET", "/v1/tables", null).body())
                    .contains("\"u\"")
                    .doesNotContain("\"t\"");
        }
    }

    @Test
    void aKillInMidImportLeavesNoRowAndNoSpoolFile() throws Exception {
        String file = IntStream.range(0, 1_500_000)
                .mapToObj(n -> n * 7_919L % 1_500_000 + ",user,person@example.com\n")
                .collect(Collectors.joining("", "id,username,email\n", ""));
        try (RowanProcess server = new RowanProcess(data(), "--cache-size", "1m")) {
            new Thread(() -> catchThrowable(() -> server.call("POST", TestServer.USERS + "/import", file))).start();
            Eventually.holds("pages are being written", () -> Files.size(data().resolve("rowan.db")) > 8 << 20);
        }
        assertThat(data()).isDirectoryContaining("glob:**scratch*");
        try (RowanProcess server = new RowanProcess(data())) {
            assertThat(server.call("GET", TestServer.USERS + "/count", null).body())
                    .isEqualTo("{\"count\":0}\n");
            assertThat(data()).isDirectoryNotContaining("glob:**scratch*");
            Eventually.holds(
                    "the file is as short as it was", () -> Files.size(data().resolve("rowan.db")) == 4 * 4096);
        }
    }

    @Test
    void anUploadThatSigtermCutsOffCanFinishSendingAndReadItsRefusal() throws Exception {
        try (RowanProcess server = new RowanProcess(data());
                Socket client = new Socket("127.0.0.1", URI.create(server.url()).getPort())) {
            byte[] mebibyte = new byte[1 << 20];
            OutputStream out = client.getOutputStream();
            out.write(("POST /v1/tables/t/import HTTP/1.0\r\nContent-Length: " + (1L << 30) + "\r\n\r\n")
                    .getBytes(ISO_8859_1));
            out.write(mebibyte);
            Eventually.holds(
                    "the upload has begun",
                    () -> String.join(" ", data().toFile().list()).contains("scratch"));
            ProcessHandle.of(server.pid()).orElseThrow().destroy();
            Eventually.holds("the refusal arrives", () -> {
                out.write(mebibyte, 0, 1_000);
                return client.getInputStream().available() > 0;
            });
            out.write(mebibyte);
            out.write(mebibyte);
            assertThat(new String(client.getInputStream().readAllBytes(), ISO_8859_1))
                    .contains(" 503 ", "not_applied");
            assertThat(server.stop()).isZero();
        }
    }

    @Test
    void aBackupThatASignalEndsLeavesNoFile() throws Exception {
        String file = folder.resolve("backup").toString();
        try (ServerSocket stalling = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            stalling.setSoTimeout(60_000);
            FutureTask<RowanProcess.Ended> backup = new FutureTask<>(
                    () -> RowanProcess.run(Map.of(), "backup", file, "--url", "127.0.0.1:" + stalling.getLocalPort()));
            new Thread(backup).start();
            try (Socket client = stalling.accept()) {
                String start = "HTTP/1.1 200 OK\r\nContent-Type: application/octet-stream\r\nContent-Length: 9\r\n\r\n";
                client.getOutputStream().write(start.getBytes(ISO_8859_1));
                Eventually.holds("the download has begun", () -> folder.toFile().list().length == 1);
                ProcessHandle.current()
                        .children()
                        .filter(child -> child.info().commandLine().orElse("").contains(file))
                        .forEach(ProcessHandle::destroy);
                assertThat(backup.get().status()).isEqualTo(143);
            }
        }
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void sigtermCheckpointsAndEachFailureToStartIsOneLine() throws Exception {
        try (RowanProcess server = new RowanProcess(data())) {
            assertThat(server.log()).contains("curl " + server.url() + ROWS);
            server.call("POST", ROWS, TestServer.json(TestServer.user(1)));
            assertOneLine("in use by another Rowan process", "--data", data(), "--port", 0);
            assertOneLine(
                    "cannot listen",
                    "--data",
                    folder.resolve("unused"),
                    "--port",
                    URI.create(server.url()).getPort());
            assertThat(folder.resolve("unused")).doesNotExist();
            assertThat(server.stop()).isZero();
        }
        assertThat(Files.readString(data().resolve("rowan.db"), ISO_8859_1)).contains("person1@example.com");
        Path foreign = Files.writeString(
                Files.createDirectory(folder.resolve("foreign")).resolve("rowan.db"), "somebody's notes");
        assertOneLine("not a Rowan data file", "--data", foreign.getParent(), "--port", 0);
        assertOneLine("not a directory", "--data", foreign.resolve("data"), "--port", 0);
        assertThat(foreign).hasContent("somebody's notes");
    }

    @ParameterizedTest
    @ValueSource(strings = {"RSA", "EC"})
    void servesTlsWithATokenFromAFileAndLogsNeitherTokensNorRows(String algorithm) throws Exception {
        Certificates own = Certificates.create(folder, "own", algorithm);
        Map<String, String> token = Map.of(
                "ROWAN_TOKEN_FILE",
                Files.writeString(folder.resolve("token"), "very-secret\n").toString());
        String[] options = {
            "--tls-cert",
            own.certificate().toString(),
            "--tls-key",
            own.key().toString(),
            "--log-format",
            "json",
            "--log-level",
            "debug"
        };
        try (RowanProcess server = new RowanProcess(data(), token, options)) {
            HttpClient client = HttpClient.newBuilder()
                    .sslContext(Pem.clientContext(own.certificate()))
                    .build();
            HttpRequest put = HttpRequest.newBuilder(URI.create(server.url() + ROWS + "/4242424"))
                    .header("Authorization", "Bearer very-secret")
                    .header("X-Request-Id", "mine")
                    .PUT(HttpRequest.BodyPublishers.ofString(TestServer.json(TestServer.user(4_242_424))))
                    .build();
            assertThat(client.send(put, HttpResponse.BodyHandlers.discarding()).statusCode())
                    .isEqualTo(201);
            assertThat(RowanProcess.run(
                                    Map.of(), "ready", "--port", put.uri().getPort(), "--tls-cert", own.certificate())
                            .status())
                    .isZero();
            server.stop();
            assertThat(server.log())
                    .contains("\"request\":\"mine\"", "https://")
                    .doesNotContain("very-secret", "4242424");
            assertThat(server.log().lines())
                    .allSatisfy(
                            line -> assertThat(new ObjectMapper().readTree(line).has("message"))
                                    .isTrue());
        }
        assertThatThrownBy(() -> Pem.identity(
                        own.certificate(),
                        Certificates.create(folder, "other", "EC").key()))
                .hasMessageContaining("is not that of");
    }

    private Path data() {
        return folder.resolve("data");
    }

    private static void assertOneLine(String cause, Object... arguments) throws Exception {
        RowanProcess.Ended ended = RowanProcess.run(Map.of(), arguments);
        assertThat(ended.err()).contains(cause).hasLineCount(1);
        assertThat(ended.status()).isEqualTo(1);
    }
}
