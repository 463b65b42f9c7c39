package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.RowanProcess;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Processes on loopback: three at first, and a slot for one to join. */
final class TestCluster implements AutoCloseable {
    static final List<Integer> ALL = List.of(0, 1, 2);

    final Network network;

    /** As the test has made them. */
    final List<Integer> members = new CopyOnWriteArrayList<>(ALL);

    /** What the nodes started from now on run. */
    volatile List<String> program = RowanProcess.PROGRAM;

    private final Path folder;
    private final IntFunction<List<String>> options;
    private final Set<Integer> joiners = ConcurrentHashMap.newKeySet();
    private final AtomicReferenceArray<RowanProcess> nodes = new AtomicReferenceArray<>(Network.SLOTS);

    TestCluster(Path folder, IntFunction<List<String>> options) throws IOException {
        this.folder = folder;
        this.options = options;
        this.network = new Network();
    }

    static String id(int node) {
        return Network.id(node);
    }

    Path data(int node) {
        return folder.resolve(id(node));
    }

    RowanProcess node(int node) {
        return nodes.get(node);
    }

    List<String> arguments(int node) {
        boolean joins = joiners.contains(node);
        String peers = (joins ? List.of(node) : ALL)
                .stream().map(peer -> id(peer) + "=" + network.address(peer)).collect(Collectors.joining(","));
        return Stream.of(
                        List.of(
                                "--node",
                                id(node),
                                "--peers",
                                peers,
                                "--peer-listen",
                                "127.0.0.1:" + network.port(node)),
                        joins ? List.of("--join") : List.<String>of(),
                        options.apply(node))
                .flatMap(List::stream)
                .toList();
    }

    void launch(int node) {
        nodes.set(
                node,
                new RowanProcess(program, data(node), Map.of(), arguments(node).toArray(String[]::new)));
    }

    /** Starts a node in the free slot, and has a member add it. */
    void add(int via) throws Exception {
        int node = IntStream.range(0, Network.SLOTS)
                .filter(slot -> !members.contains(slot))
                .findFirst()
                .orElseThrow();
        joiners.add(node);
        launch(node);
        String member = "{\"id\":\"" + id(node) + "\",\"address\":\"" + network.address(node) + "\"}";
        assertThat(change(via, "POST", "", member, 201, 409)).contains(id(node));
        members.add(node);
    }

    void remove(int via, int node) throws Exception {
        change(via, "DELETE", "/" + id(node), null, 204, 404);
        members.remove(Integer.valueOf(node));
        wipe(node);
    }

    /** Only a repeat may find it done already. */
    private String change(int via, String method, String path, String body, int done, int doneAlready)
            throws Exception {
        HttpResponse<String> reply = node(via).call(method, "/v1/cluster/members" + path, body);
        int repeats = 0;
        for (; reply.statusCode() == 503 && repeats < 5; repeats++) {
            reply = node(via).call(method, "/v1/cluster/members" + path, body);
        }
        assertThat(reply.statusCode()).as(reply.body()).isIn(done, repeats > 0 ? doneAlready : done);
        return reply.body();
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
                    members.stream()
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
            leader.set(members.get((members.indexOf(leader.get()) + 1) % members.size()));
            return get(leader.get(), "/v1/cluster").contains("\"role\":\"leader\"");
        });
        return leader.get();
    }

    int follower() {
        return members.get((members.indexOf(leader()) + 1) % members.size());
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
        String first = get(members.get(0), path);
        assertThat(members.stream().allMatch(node -> get(node, path).equals(first)))
                .as("all nodes agree on " + path)
                .isTrue();
        return first;
    }

    @Override
    public void close() throws IOException {
        try (network) {
            IntStream.range(0, Network.SLOTS)
                    .mapToObj(this::node)
                    .filter(Objects::nonNull)
                    .forEach(RowanProcess::close);
        }
    }
}
