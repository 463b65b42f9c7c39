package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rowan.Eventually;
import dev.rowan.Seeds;
import dev.rowan.engine.SchemaChange;
import dev.rowan.feed.Feeds;
import dev.rowan.http.Access;
import dev.rowan.http.HttpServer;
import dev.rowan.http.Metrics;
import dev.rowan.http.changes.Events;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Feeds over HTTP, on three nodes that lose their leader and each other. */
class FeedFailoverTest extends ClusterFixture {
    private static final String ROWS = "/v1/tables/t/rows";
    private static final String CHANGES = "/v1/changes?table=t";
    private static final int LAST_ID = -1;
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Map<Integer, HttpServer> servers = new HashMap<>();
    private final Map<Integer, String> urls = new ConcurrentHashMap<>();
    private final ExecutorService clients = Executors.newCachedThreadPool();
    private final AtomicInteger written = new AtomicInteger();
    private volatile boolean writing = true;

    @BeforeEach
    void start() throws IOException {
        cluster.start(LocalCluster.TRIO);
        for (int slot : LocalCluster.TRIO) {
            serve(slot);
        }
        Eventually.holds("the table is there", () -> {
            cluster.node(0)
                    .submit(new SchemaChange.CreateTable(Feeds.schema("t", 3_600L)))
                    .join();
            return send(0, "GET", ROWS, "").statusCode() == 200;
        });
    }

    @AfterEach
    void stop() {
        writing = false;
        clients.shutdownNow();
        servers.values().forEach(HttpServer::close);
    }

    @Test
    void aNodeThatIsBehindAPositionCatchesUpInsteadOfRefusingIt() throws Exception {
        int leader = cluster.leader();
        int behind = (leader + 1) % LocalCluster.TRIO.size();
        cluster.network.cut(behind, Network.Fault.REJECTED);
        answered(leader, "PUT", ROWS + "/1", "{\"n\":1}");
        String ahead = position(answered(leader, "GET", ROWS, ""));
        answered(leader, "PUT", ROWS + "/2", "{\"n\":2}");

        String stale = CHANGES + "&consistency=stale&after=" + ahead;
        assertThat(send(behind, "GET", stale, "").statusCode()).isEqualTo(503);
        Eventually.holds(
                "the node knows that it is cut off", () -> cluster.node(behind).whyNotReady() != null);
        cluster.network.mend();

        JsonNode page = json(answered(behind, "GET", CHANGES + "&after=" + ahead, ""));
        assertThat(page.get("changes").findValues("key")).hasToString("[[2]]");
        assertThat(page).isEqualTo(json(answered(leader, "GET", CHANGES + "&after=" + ahead, "")));
    }

    @Test
    void copiesStayExactThroughDisconnectsAndChangesOfLeader() throws Exception {
        long seed = Long.getLong("rowan.seed", 0);
        Future<?> writer = clients.submit(() -> write(new Random(seed)));
        awaitWrites();
        Future<Map<Integer, JsonNode>> whole = clients.submit(() -> mirror("", new Random(seed + 1)));
        Future<Map<Integer, JsonNode>> part = clients.submit(() -> mirror("&where.n=lt.5", new Random(seed + 2)));

        for (int round = 0; round < Seeds.rounds(); round++) {
            awaitWrites();
            int leader = cluster.leader();
            cluster.node(leader).stopWriting();
            servers.remove(leader).close();
            cluster.stop(leader);
            awaitWrites();
            cluster.start(List.of(leader));
            serve(leader);
            cluster.network.cut(cluster.leader(), Network.Fault.REJECTED);
            awaitWrites();
            cluster.network.mend();
        }
        writing = false;
        writer.get();
        LocalCluster.TRIO.forEach(cluster::read);
        answered(cluster.leader(), "PUT", ROWS + "/" + LAST_ID, "{\"n\":0}");

        for (int slot : LocalCluster.TRIO) {
            assertThat(whole.get()).isEqualTo(byId(answered(slot, "GET", ROWS, "")));
            assertThat(part.get()).isEqualTo(byId(answered(slot, "GET", ROWS + "?where.n=lt.5", "")));
        }
    }

    private void serve(int slot) throws IOException {
        ServerSocketChannel socket = ServerSocketChannel.open().bind(new InetSocketAddress("127.0.0.1", 0));
        Access open = new Access(null, null, "127.0.0.1");
        servers.put(slot, new HttpServer(socket, null, open, cluster.node(slot), new Metrics()));
        urls.put(slot, "http://127.0.0.1:" + socket.socket().getLocalPort());
    }

    private void awaitWrites() {
        int wanted = written.get() + 30;
        Eventually.holds("writes go on", () -> written.get() >= wanted);
    }

    /** It stays with a node until that fails it. */
    private Void write(Random random) throws InterruptedException {
        for (int slot = 0; writing; ) {
            int id = random.nextInt(40);
            int n = random.nextInt(10);
            String pair = "[{\"id\":" + id + ",\"n\":" + n + "},{\"id\":" + (id + 1) + ",\"n\":" + (9 - n) + "}]";
            try {
                HttpResponse<String> reply = random.nextInt(5) == 0
                        ? send(slot, "DELETE", ROWS + "?where.n=eq." + n, "")
                        : send(slot, "POST", ROWS + "?onConflict=replace", pair);
                if (reply.statusCode() < 300) {
                    written.incrementAndGet();
                    continue;
                }
            } catch (IOException down) {
                // The next node is tried.
            }
            slot = (slot + 1) % urls.size();
        }
        return null;
    }

    /** One select, and then a few changes from each of many connections to any node, until the last row arrives. */
    private Map<Integer, JsonNode> mirror(String filter, Random random) throws InterruptedException {
        Map<Integer, JsonNode> copy = null;
        String position = null;
        while (copy == null || !copy.containsKey(LAST_ID)) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            int slot = random.nextInt(urls.size());
            try {
                if (copy == null) {
                    HttpResponse<String> select = send(slot, "GET", ROWS + "?" + filter, "");
                    copy = select.statusCode() == 200 ? byId(select) : null;
                    position = copy == null ? null : position(select);
                    continue;
                }
                String consistency = random.nextBoolean() ? "&consistency=stale" : "";
                try (Events events =
                        new Events(urls.get(slot) + CHANGES + filter + consistency, "Last-Event-ID", position)) {
                    assertThat(events.status()).isIn(200, 503);
                    Events.Event event;
                    for (int left = 2 + random.nextInt(20);
                            left > 0 && !copy.containsKey(LAST_ID) && (event = events.next()) != null;
                            left--) {
                        apply(event, copy);
                        position = event.id();
                    }
                }
            } catch (IOException down) {
                // Another node is tried.
            }
        }
        return copy;
    }

    private static void apply(Events.Event event, Map<Integer, JsonNode> copy) {
        if (event.isChange()) {
            JsonNode row = event.data().get("row");
            JsonNode old = event.data().get("old");
            int id = event.data().at("/key/0").asInt();
            assertThat(row.isNull() ? copy.remove(id) : copy.put(id, row)).isEqualTo(old.isNull() ? null : old);
        }
    }

    private HttpResponse<String> answered(int slot, String method, String path, String body) {
        AtomicReference<HttpResponse<String>> reply = new AtomicReference<>();
        Eventually.holds(path + " is answered", () -> {
            reply.set(send(slot, method, path, body));
            return reply.get().statusCode() != 503;
        });
        assertThat(reply.get().statusCode()).as(reply.get().body()).isIn(200, 201);
        return reply.get();
    }

    private HttpResponse<String> send(int slot, String method, String path, String body)
            throws IOException, InterruptedException {
        return HTTP.send(
                HttpRequest.newBuilder(URI.create(urls.get(slot) + path))
                        .method(method, HttpRequest.BodyPublishers.ofString(body))
                        .timeout(Duration.ofSeconds(60))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    private static String position(HttpResponse<String> select) {
        return select.headers().firstValue("Rowan-Position").orElseThrow();
    }

    private static Map<Integer, JsonNode> byId(HttpResponse<String> select) throws IOException {
        Map<Integer, JsonNode> rows = new HashMap<>();
        json(select).get("rows").forEach(row -> rows.put(row.get("id").asInt(), row));
        return rows;
    }

    private static JsonNode json(HttpResponse<String> reply) throws IOException {
        return new ObjectMapper().readTree(reply.body());
    }
}
