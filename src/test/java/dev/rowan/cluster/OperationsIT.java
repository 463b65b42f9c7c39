package dev.rowan.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Certificates;
import dev.rowan.Eventually;
import dev.rowan.RowanProcess;
import dev.rowan.http.TestServer;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One cluster's life as its operator sees it: from a single node's backup, over mutual TLS. */
class OperationsIT {
    @TempDir
    Path folder;

    @Test
    void aClusterStartsFromABackupAndOutlivesItsNodes() throws Exception {
        Path backup = folder.resolve("backup");
        try (RowanProcess single = new RowanProcess(folder.resolve("single"))) {
            single.call("POST", Clients.ROWS, TestServer.json(TestServer.users(LongStream.rangeClosed(1, 100))));
            assertThat(RowanProcess.run(Map.of(), "backup", backup, "--url", single.url())
                            .status())
                    .isZero();
        }
        Certificates trusted = Certificates.create(folder, "trusted", "EC");
        AtomicReference<Certificates> third = new AtomicReference<>(Certificates.create(folder, "stranger", "EC"));
        try (TestCluster cluster = new TestCluster(folder, node -> tls(node == 2 ? third.get() : trusted, trusted))) {
            assertRefusedUntouched(folder.resolve("single"), cluster.arguments(0), "restore --cluster");
            for (int node : List.of(0, 1)) {
                assertThat(RowanProcess.run(Map.of(), "restore", backup, "--cluster", "--data", cluster.data(node))
                                .status())
                        .isZero();
            }
            cluster.launch(2);
            cluster.start(List.of(0, 1));
            largeRequestsAreAllOrNothing(cluster);
            assertThat(cluster.get(2, "/v1/cluster"))
                    .as("a node with a stranger's certificate")
                    .contains("\"leader\":null");
            cluster.node(2).kill();
            third.set(trusted);
            cluster.start(List.of(2));
            assertThat(cluster.agreed(TestServer.USERS + "/count")).contains("100");
            assertThat(cluster.agreed("/v1/tables/big/count")).contains("190000");
            assertThat(cluster.get(2, "/metrics"))
                    .contains(
                            "rowan_raft_value{component=\"server\"",
                            "rowan_raft_time_seconds_count",
                            "rowan_cluster_leader ",
                            "rowan_ready 1");
            assertThat(cluster.get(2, "/v1/cluster")).contains("\"peers\":[\"node-0\",\"node-1\",\"node-2\"]");
            aLocalFaultHaltsOnlyItsNode(cluster);
            assertRefusedUntouched(cluster.data(2), List.of(), "needs --node and --peers");
            cluster.node(1).kill();
            HttpResponse<String> alone =
                    cluster.node(0).call("POST", Clients.ROWS, TestServer.json(TestServer.user(102)));
            assertThat(alone.statusCode() + alone.body()).matches("(?s)503.*(not_applied|outcome_unknown).*");
        }
    }

    private static void largeRequestsAreAllOrNothing(TestCluster cluster) throws Exception {
        String file = IntStream.range(0, 150_000)
                .mapToObj(n -> n + ",user,person@example.com\n")
                .collect(Collectors.joining("", "id,username,email\n", ""));
        assertThat(cluster.node(0)
                        .call("POST", "/v1/tables/big/import?key=id", file + "7,u,e\n")
                        .body())
                .contains("\"line\":150002");
        assertThat(cluster.node(1).call("GET", "/v1/tables/big", null).statusCode())
                .isEqualTo(404);
        assertThat(cluster.node(0)
                        .call("POST", "/v1/tables/big/import", file, "Idempotency-Key", "k")
                        .body())
                .contains("\"inserted\":150000");
        assertThat(cluster.node(1)
                        .call(
                                "POST",
                                "/v1/tables/big/rows",
                                TestServer.json(TestServer.users(LongStream.range(150_000, 190_000))))
                        .body())
                .contains("\"inserted\":40000");
        assertThat(cluster.node(1)
                        .call("POST", "/v1/tables/big/import", file, "Idempotency-Key", "k")
                        .body())
                .contains("\"inserted\":150000");
    }

    private static void aLocalFaultHaltsOnlyItsNode(TestCluster cluster) throws Exception {
        assertThat(cluster.node(2).stop()).isZero();
        Path file = cluster.data(2).resolve("rowan.db");
        Files.writeString(file, Files.readString(file, ISO_8859_1).replace("person100@", "person999@"), ISO_8859_1);
        cluster.start(List.of(2));
        Eventually.holds(
                "the write is answered",
                () -> cluster.node(0)
                                .call("PUT", Clients.ROWS + "/101", TestServer.json(TestServer.user(101)))
                                .statusCode()
                        < 300);
        Eventually.holds(
                "the damaged node halts", () -> cluster.get(2, "/v1/cluster").contains("halted"));
        assertThat(cluster.node(2).call("GET", "/readyz", null).body()).contains("local fault");
        assertThat(cluster.get(2, Clients.ROWS + "/1?consistency=stale")).contains("user1");
        assertThat(cluster.get(1, Clients.ROWS + "/101")).contains("user101");
        assertThat(cluster.node(2).stop()).isEqualTo(1);
    }

    private static void assertRefusedUntouched(Path data, List<String> options, String advice) throws Exception {
        Callable<Map<Path, Long>> files = () -> {
            try (Stream<Path> all = Files.walk(data)) {
                return all.filter(Files::isRegularFile)
                        .collect(Collectors.toMap(
                                file -> file, file -> file.toFile().lastModified()));
            }
        };
        Map<Path, Long> before = files.call();
        RowanProcess.Ended ended = RowanProcess.run(
                Map.of(),
                Stream.concat(Stream.of("--data", data, "--port", 0), options.stream())
                        .toArray());
        assertThat(ended.err()).contains(advice).hasLineCount(1);
        assertThat(ended.status()).isEqualTo(1);
        assertThat(files.call()).isEqualTo(before);
    }

    private static List<String> tls(Certificates own, Certificates authority) {
        return List.of(
                "--peer-cert",
                own.certificate().toString(),
                "--peer-key",
                own.key().toString(),
                "--peer-ca",
                authority.certificate().toString());
    }
}
