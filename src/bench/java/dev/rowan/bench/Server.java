package dev.rowan.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** An HTTP server that the benchmark has started on loopback. The token is empty if it needs none. */
record Server(Process process, String url, String token) {
    static final String TABLE = "/v1/tables/t";

    static final String JAR = Path.of("target", "rowan.jar").toAbsolutePath().toString();
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    Server(Process process, String url) {
        this(process, url, "");
    }

    /** This build's jar, and the baseline to take turns with. */
    static Map<String, String> jars() throws IOException, InterruptedException {
        Map<String, String> jars = new LinkedHashMap<>(Map.of("Rowan", JAR));
        Baseline.jar().ifPresent(jar -> jars.put("Baseline", jar));
        return jars;
    }

    static Server rowan(Lab lab, Path data, String heap, Object... options) throws IOException {
        int port = Lab.freePort();
        List<String> command = new ArrayList<>(Lab.java(heap, "-jar", JAR, "--data", data, "--port", port));
        Stream.of(options).map(String::valueOf).forEach(command::add);
        return new Server(lab.start(command), "http://127.0.0.1:" + port);
    }

    /** On a JVM without flags. */
    static Server asInstalled(Lab lab, String jar, Path data, Object... options) throws Exception {
        int port = Lab.freePort();
        Stream<Object> words = Stream.of(Lab.JAVA, "-jar", jar, "--data", data, "--port", port);
        Process process = lab.start(
                Stream.concat(words, Stream.of(options)).map(String::valueOf).toList());
        return new Server(process, "http://127.0.0.1:" + port).ready("/readyz");
    }

    /** With the cache that its peers get, and the uncapped table. */
    static Server rowan(Lab lab) throws Exception {
        return rowan(lab, lab.newPath("rowan"), "1g", "--cache-size", Lab.CACHE_MEBIBYTES + "m")
                .ready("/readyz")
                .withNewTable();
    }

    /** It runs from Rowan's jar, and so with the same Javalin and Jetty. */
    static Server bare(Lab lab) throws IOException {
        int port = Lab.freePort();
        String classes = JAR
                + File.pathSeparator
                + BareJavalin.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .getPath();
        return new Server(
                lab.start(Lab.java("1g", "-cp", classes, BareJavalin.class.getName(), port, lab.newPath("appended"))),
                "http://127.0.0.1:" + port);
    }

    /** Members of one etcd cluster, with its defaults, which sync every commit. */
    static List<Server> etcd(Lab lab, int members) throws Exception {
        List<String> peers = new ArrayList<>();
        for (int member = 0; member < members; member++) {
            peers.add("m" + member + "=http://127.0.0.1:" + Lab.freePort());
        }
        List<Server> servers = new ArrayList<>();
        for (String peer : peers) {
            String url = "http://127.0.0.1:" + Lab.freePort();
            String[] own = peer.split("=", 2);
            servers.add(new Server(
                    lab.start(List.of(
                            "etcd",
                            "--name",
                            own[0],
                            "--data-dir",
                            lab.newPath("etcd").toString(),
                            "--listen-client-urls",
                            url,
                            "--advertise-client-urls",
                            url,
                            "--listen-peer-urls",
                            own[1],
                            "--initial-advertise-peer-urls",
                            own[1],
                            "--initial-cluster",
                            String.join(",", peers))),
                    url));
        }
        for (Server server : servers) {
            server.ready("/health");
        }
        return servers;
    }

    Server ready(String path) throws Exception {
        Lab.await(() -> status("GET", path, "") == 200);
        return this;
    }

    Server withNewTable() throws Exception {
        status("DELETE", TABLE, "");
        call("POST", "/v1/tables", """
                {"name": "t", "key": ["id"], "columns": [{"name": "id", "type": "integer"},
                 {"name": "username", "type": "text"}, {"name": "email", "type": "text"}]}""");
        return this;
    }

    /** 0 if nothing answers within a short while. */
    int status(String method, String path, String body) throws InterruptedException {
        try {
            return HTTP.send(
                            request(method, path, body)
                                    .timeout(Duration.ofSeconds(5))
                                    .build(),
                            HttpResponse.BodyHandlers.discarding())
                    .statusCode();
        } catch (IOException e) {
            return 0;
        }
    }

    JsonNode call(String method, String path, String body) throws IOException, InterruptedException {
        return JSON.readTree(text(method, path, body));
    }

    String text(String method, String path, String body) throws IOException, InterruptedException {
        HttpResponse<String> reply =
                HTTP.send(request(method, path, body).build(), HttpResponse.BodyHandlers.ofString());
        Lab.check(reply.statusCode() < 300, reply.body());
        return reply.body();
    }

    long count(String table) throws IOException, InterruptedException {
        return call("GET", table + "/count", "").get("count").asLong();
    }

    long etcdKeys() throws IOException, InterruptedException {
        return call("POST", "/v3/kv/range", "{\"key\":\"AA==\",\"range_end\":\"AA==\",\"count_only\":true}")
                .path("count")
                .asLong();
    }

    String importFile(Lab lab, String table, Path csv) throws IOException, InterruptedException {
        return lab.run(List.of(
                "curl", "-sS", "--fail-with-body", "-X", "POST", "-T", csv.toString(), url + table + "/import"));
    }

    double peakResidentMebibytes() throws IOException {
        return mebibytesOf("VmHWM");
    }

    double residentMebibytes() throws IOException {
        return mebibytesOf("VmRSS");
    }

    private double mebibytesOf(String field) throws IOException {
        return Long.parseLong(Files.readString(Path.of("/proc/" + process.pid() + "/status"))
                        .replaceFirst("(?s).*" + field + ":\\s*(\\d+).*", "$1"))
                / 1024.0;
    }

    private HttpRequest.Builder request(String method, String path, String body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path))
                .method(method, HttpRequest.BodyPublishers.ofString(body));
        return token.isEmpty() ? request : request.header("Authorization", "Bearer " + token);
    }
}
