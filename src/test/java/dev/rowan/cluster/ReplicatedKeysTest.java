package dev.rowan.cluster;

import static dev.rowan.http.Actor.grant;

import dev.rowan.Eventually;
import dev.rowan.access.Issuer;
import dev.rowan.access.Limits;
import dev.rowan.http.Actor;
import dev.rowan.http.Answer;
import dev.rowan.http.HttpServer;
import dev.rowan.http.Metrics;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ReplicatedKeysTest extends ClusterFixture {
    private final List<HttpServer> servers = new ArrayList<>();

    @AfterEach
    void stopServing() {
        servers.forEach(HttpServer::close);
    }

    @Test
    void aKeyOrARuleBeginsAndEndsOnEveryNodeWithItsReply() throws IOException {
        cluster.start(LocalCluster.TRIO);
        List<Actor> nodes = List.of(serve(0), serve(1), serve(2));
        Eventually.holds(
                "the format is the newest",
                () -> nodes.get(0).get("/v1/metadata").at("/formatVersion").equals("2"));
        String t = "/v1/tables/users";
        String stale = t + "/rows?consistency=stale";
        for (int round = 0; round < 6; round++) {
            Actor root = nodes.get(round % 3);
            Actor other = nodes.get((round + 1 + round / 3) % 3);
            String name = "k" + round;
            AtomicReference<String> secret = new AtomicReference<>();
            Eventually.holds("a key is made", () -> {
                settled(() -> root.call("DELETE", "/v1/keys/" + name, null));
                Answer made =
                        root.post("/v1/keys", "{'name':'" + name + "','grants':[" + grant("users", "read") + "]}");
                secret.set(made.at("/secret"));
                return made.response().statusCode() == 201;
            });
            settled(() -> other.holding(secret.get()).get(stale)).is(200);
            settled(() -> root.call("DELETE", "/v1/keys/" + name, null, "Idempotency-Key", name))
                    .is(204);
            settled(() -> other.holding(secret.get()).get(stale)).is(401);

            settled(() -> root.call("PATCH", t, "{'access':[{'who':'signedIn','actions':['insert']}]}"))
                    .is(200);
            settled(() -> other.holding(Issuer.shared()).post(t + "/rows", "{'username':'a','email':'b'}"))
                    .is(201);
            settled(() -> root.call("PATCH", t, "{'access':null}")).is(200);
            settled(() -> other.holding(Issuer.shared()).post(t + "/rows", "{'username':'a','email':'b'}"))
                    .is(404);
        }
    }

    /** An election on a busy machine is no answer. */
    private static Answer settled(Supplier<Answer> request) {
        AtomicReference<Answer> answer = new AtomicReference<>();
        Eventually.holds("there is an answer", () -> {
            answer.set(request.get());
            return answer.get().response().statusCode() != 503;
        });
        return answer.get();
    }

    private Actor serve(int slot) throws IOException {
        ServerSocketChannel socket = ServerSocketChannel.open().bind(new InetSocketAddress("127.0.0.1", 0));
        servers.add(new HttpServer(socket, null, Actor.access(new Limits(0)), cluster.node(slot), new Metrics()));
        return new Actor("http://127.0.0.1:" + socket.socket().getLocalPort(), Actor.ROOT);
    }
}
