package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.access.Issuer;
import dev.rowan.access.Limits;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Browsers' origins, and the limits of users and strangers. The limits' clock stands still. */
class GuestsTest {
    private static final String PAGE = "https://app.example";
    private static final String ALLOW_ORIGIN = "Access-Control-Allow-Origin";
    private static final String OPEN = "'access':[{'who':'anyone','actions':['read','insert']}]";

    @RegisterExtension
    final TestServer rowan = new TestServer(Actor.access(new Limits(2, Duration.ZERO, () -> 0), PAGE));

    private Actor root;
    private Actor stranger;

    @BeforeEach
    void signIn() {
        root = Actor.root(rowan);
        stranger = root.holding(null);
    }

    @Test
    void aPreflightNeedsNoTokenAndCostsNothing() {
        String[] asks = {
            "Origin",
            PAGE,
            "Access-Control-Request-Method",
            "PATCH",
            "Access-Control-Request-Headers",
            "authorization,if-match"
        };
        for (String path : List.of("/v1/tables/t/rows/1", "/v1/batch", "/v1/keys", "/v1/me", "/nowhere")) {
            Answer answer = stranger.call("OPTIONS", path, null, asks).is(204);
            assertThat(answer.header(ALLOW_ORIGIN)).isEqualTo(PAGE);
            assertThat(answer.header("Access-Control-Allow-Methods")).contains("PATCH");
            assertThat(answer.header("Access-Control-Allow-Headers")).isEqualTo("authorization,if-match");
        }
        asks[1] = PAGE + ".org";
        assertThat(stranger.call("OPTIONS", "/v1/batch", null, asks).is(403).header(ALLOW_ORIGIN))
                .isNull();
        stranger.call("OPTIONS", "/v1/batch", null).is(405);
    }

    @Test
    void everyReplyToThePageCanBeReadAndNoneToAnother() {
        String t = root.table("t");
        for (Answer answer : List.of(
                root.post(t + "/rows", "{'owner':'" + "x".repeat(100_000) + "'}", "Origin", PAGE)
                        .is(201),
                root.get(t + "/rows", "Origin", PAGE).is(200),
                root.get("/nowhere", "Origin", PAGE).is(404),
                stranger.get(t, "Origin", PAGE).is(401))) {
            assertThat(answer.header(ALLOW_ORIGIN)).isEqualTo(PAGE);
            assertThat(answer.header("Access-Control-Expose-Headers"))
                    .contains("ETag", "Location", "Link", "Retry-After", "Rowan-Position", "X-Request-Id");
        }
        Answer other = root.get(t, "Origin", "null").is(200);
        assertThat(other.header(ALLOW_ORIGIN)).isNull();
        assertThat(other.header("Vary")).isEqualTo("Origin");
        root.post(t + "/rows", "{'owner':'x'}", "Origin", "null").isProblem(403, "forbidden", "--cors-origin");
    }

    @Test
    void eachSubjectOrAddressHasItsOwnRateAndKeysHaveNone() {
        String t = root.table("t", OPEN);
        Map<Actor, List<Integer>> statuses = new LinkedHashMap<>();
        statuses.put(root.user("ann"), List.of(200, 200, 200, 200, 429));
        statuses.put(root.holding(Issuer.shared("sub", "ann", "again", true)), List.of(429));
        statuses.put(root.user("bo"), List.of(200));
        statuses.put(stranger, List.of(200, 200, 200));
        statuses.put(root.holding(Issuer.shared()), List.of(200, 429));
        statuses.put(root.key(), List.of(200, 200, 200, 200, 200));
        statuses.forEach((actor, expected) ->
                expected.forEach(status -> actor.get(t + "/rows").is(status)));
        assertThat(stranger.get(t).isProblem(429, "rate_limited").header("Retry-After"))
                .isEqualTo("1");
        stranger.get(TestServer.USERS).is(401);
        stranger.get(t, "X-Forwarded-For", "192.0.2.1").is(200);
    }

    @Test
    void aStrangerCanListTablesOnlyOnceOneIsOpenToAnyone() {
        root.table("closed");
        stranger.get("/v1/tables").is(401);
        root.table("open", OPEN);
        root.table("shut");

        assertThat(stranger.get("/v1/tables").is(200).each("/tables", "name")).containsExactly("open");
    }

    @Test
    void aCallerWithoutAnIdentityHasNoJobsOrReceipts() {
        String t = root.table("t", OPEN);
        for (Actor nameless : List.of(stranger, root.holding(Issuer.shared()))) {
            nameless.post(t + "/rows", "{'owner':'x'}", "Idempotency-Key", "k").isProblem(401, "unauthorized", "sub");
            nameless.post(t + "/import", "owner\nx\n", "Prefer", "respond-async")
                    .isProblem(401, "unauthorized", "sub");
        }
        assertThat(root.ids(t + "/rows")).isEmpty();
    }

    @Test
    void onlyAGuestsQueryIsStoppedForItsWork() throws IOException {
        String t = root.table("t", OPEN);
        root.post(t + "/import", "owner\n" + "x\n".repeat(2_000)).is(200);
        for (String query : List.of("/count?where.owner=eq.y", "/rows?sort=title", "/aggregate?group=owner")) {
            root.user("ann").get(t + query).isProblem(429, "rate_limited", "seconds of work");
            root.key().get(t + query).is(200);
        }
        root.call("PATCH", t + "/rows?where.id=lte.20", "{'title':'" + "x".repeat(50_000) + "'}")
                .is(200);
        try (RawClient productive = new RawClient(rowan.port)
                .request(
                        "GET",
                        t + "/rows?limit=20",
                        "Authorization: Bearer " + root.user("bo").token())) {
            assertThat(productive.status()).isEqualTo(200);
            assertThat(productive.rest().contains("\"next\"")).isFalse();
        }
    }

    @Test
    void onlyAProxyIsBelievedAndOnlyAboutItsOwnPeer() throws UnknownHostException {
        InetAddress near = InetAddress.getByName("10.0.0.1");
        InetAddress far = InetAddress.getByName("192.0.2.1");
        Proxies none = new Proxies(List.of(), false);
        Proxies neighbours = new Proxies(List.of(), true);
        Proxies named = new Proxies(List.of("10.0.0.0/8"), false);
        assertThat(none.client(near, "192.0.2.1")).isEqualTo(none.client(near, null));
        assertThat(neighbours.client(far, "192.0.2.9")).isEqualTo(none.client(far, null));
        assertThat(neighbours.client(near, "192.0.2.9, 192.0.2.1:80")).isEqualTo(none.client(far, null));
        assertThat(named.client(near, "192.0.2.9, 192.0.2.1, 10.1.1.1")).isEqualTo(none.client(far, null));
        for (String junk : List.of("", "unknown", "192.0.2.1, 999.1.1.1", "1:2", ":")) {
            assertThat(named.client(near, junk)).isEqualTo(none.client(near, null));
        }
        assertThat(named.client(near, "[2001:db8::1]:80"))
                .isEqualTo(named.client(near, "2001:db8::2"))
                .isNotEqualTo(named.client(near, "2001:db8:0:1::1"));
    }
}
