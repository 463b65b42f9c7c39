package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.RowanProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Three processes on loopback, whose Raft traffic passes through proxies. */
final class TestCluster implements AutoCloseable {
    static final List<Integer> ALL = List.of(0, 1, 2);

    /** The node that the proxies cut off, if any. */
    volatile String cutOff = "";

    private final Path folder;
    private final IntFunction<List<String>> options;
    private final List<Integer> ports = new ArrayList<>();
    private final List<PeerProxy> proxies = new ArrayList<>();
    private final AtomicReferenceArray<RowanProcess> nodes = new AtomicReferenceArray<>(ALL.size());

    TestCluster(Path folder, IntFunction<List<String>> options) throws IOException {
        this.folder = folder;
        this.options = options;
        for (int node : ALL) {
            try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                ports.add(free.getLocalPort());
                proxies.add(new PeerProxy(id(node), free.getLocalPort(), () -> cutOff));
            }
        }
    }

    static String id(int node) {
        return "node-" + node;
    }

    Path data(int node) {
        return folder.resolve(id(node));
    }

    RowanProcess node(int node) {
        return nodes.get(node);
    }

    List<String> arguments(int node) {
        String peers = ALL.stream()
                .map(peer -> id(peer) + "=127.0.0.1:" + proxies.get(peer).port())
                .collect(Collectors.joining(","));
        return Stream.concat(
                        Stream.of(
                                "--node", id(node), "--peers", peers, "--peer-listen", "127.0.0.1:" + ports.get(node)),
                        options.apply(node).stream())
                .toList();
    }

    void launch(int node) {

        nodes.set(node, new RowanProcess(data(node), arguments(node).toArray(String[]::new)));
    }

    void start(List<Integer> some) {
        some.parallelStream().forEach(this::launch);
        some.forEach(this::awaitReady);
    }

    void awaitReady(int node) {
        try {
            Eventually.holds(
                    id(node) + " is ready",
                    () -> node(node).call("GET", "/readyz", null).statusCode() == 200);
        } catch (AssertionError e) {
            throw new AssertionError(
                    ALL.stream()
                            .filter(each -> node(each) != null)
                            .map(each -> id(each) + ": " + node(each).log())
                            .collect(Collectors.joining("\n")),
                    e);
        }
    }

    String get(int node, String path) {
        AtomicReference<HttpResponse<String>> reply = new AtomicReference<>();
        Eventually.holds(id(node) + " answers " + path, () -> {
            reply.set(node(node).call("GET", path, null));
            return reply.get().statusCode() != 503;
        });
        assertThat(reply.get().statusCode()).as(reply.get().body()).isEqualTo(200);
        return reply.get().body();
    }

    int leader() {
        AtomicInteger leader = new AtomicInteger();
        Eventually.holds("there is a leader", () -> {
            leader.set((leader.get() + 1) % ALL.size());
            return get(leader.get(), "/v1/cluster").contains("\"role\":\"leader\"");
        });
        return leader.get();
    }

    void signal(int node, String signal) throws IOException, InterruptedException {
        assertThat(new ProcessBuilder(
                                "sh", "-c", "kill -" + signal + " " + node(node).pid())
                        .start()
                        .waitFor())
                .isZero();
    }

    void wipe(int node) throws IOException {
        node(node).kill();
        try (Stream<Path> files = Files.walk(data(node))) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> assertThat(file.toFile().delete()).isTrue());
        }
    }

    /** Returns what every node answers alike. */
    String agreed(String path) {
        String first = get(0, path);
        assertThat(get(1, path).equals(first) && get(2, path).equals(first))
                .as("all nodes agree on " + path)
                .isTrue();
        return first;
    }

    @Override
    public void close() throws IOException {
        cutOff = "";
        ALL.stream().map(this::node).filter(Objects::nonNull).forEach(RowanProcess::close);
        for (PeerProxy proxy : proxies) {
            proxy.close();
        }
    }
}
