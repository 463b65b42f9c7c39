package dev.rowan.http;

import static dev.rowan.http.Actor.grant;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.engine.Key;
import dev.rowan.engine.KeyCommand;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class KeysTest {
    private static final String ALL = "read insert update delete";

    @RegisterExtension
    final TestServer rowan = Actor.server();

    private Actor root;

    @BeforeEach
    void signIn() {
        root = Actor.root(rowan);
    }

    @Test
    void aSecretIsShownOnceAndStoredNowhere() {
        String grants = "[{'table':'t','actions':['insert','read'],'match':{'n':1.50,'owner':'é','on':true}}]";
        String body = "{'name':'billing','expiresAt':'2999-01-01T01:00:00+01:00','grants':" + grants + "}";
        Answer created = root.post("/v1/keys", body, "Idempotency-Key", "once").is(201);
        String secret = created.has("/expiresAt", "2999-01-01T00:00:00Z").at("/secret");
        assertThat(created.header("Cache-Control")).isEqualTo("no-store");
        root.post("/v1/keys", body, "Idempotency-Key", "once").is(201).has("/secret", "null");
        root.post("/v1/keys", body).isProblem(409, "already_exists");
        root.holding(secret).get("/v1/me").is(200, "{'kind':'key','name':'billing','grants':" + grants + "}");
        for (String route : List.of("/v1/keys", "/v1/backup", "/metrics")) {
            assertThat(root.get(route).is(200).text()).doesNotContain(secret);
        }
        root.holding(secret.toUpperCase(Locale.ROOT).replace("ROWAN_", "rowan_"))
                .get("/v1/me")
                .is(401);
        root.post("/v1/compact", null).is(200);
        assertThat(root.get("/v1/keys").each("/keys", "name")).containsExactly("billing");
        root.holding(secret).get("/v1/me").is(200);
    }

    @Test
    void aKeyThatIsNotWellFormedIsRefusedWithItsFault() {
        Map.of(
                        "{'table':'t','actions':[]}", "at least one action",
                        "{'table':'t','actions':['write']}", "'write' is not an action",
                        "{'table':'a b','actions':['read']}", "cannot name a table",
                        "{'actions':['read']}", "needs \"table\"",
                        "{'table':'t','actions':['read'],'where':{}}", "no member 'where'",
                        "{'table':'t','actions':['schema'],'match':{'a':1}}", "takes no \"match\"",
                        "{'table':'t','actions':['read'],'match':{'a':null}}", "not null",
                        "{'table':'t','actions':['read'],'match':{'a':[1]}}", "not an array")
                .forEach((grant, fault) -> root.post("/v1/keys", "{'name':'k','grants':[" + grant + "]}")
                        .isProblem(422, "invalid_schema", fault)
                        .has("/index", 0));
        root.post("/v1/keys", "{'name':'..','grants':[]}").isProblem(422, "invalid_schema", "name");
        root.post("/v1/keys", "{'name':'k','grants':[],'expiresAt':'soon'}")
                .isProblem(422, "invalid_schema", "expiresAt");
        root.call("DELETE", "/v1/keys/" + "k".repeat(5_000), null).isProblem(404, "not_found");
        root.get("/v1/keys").is(200, "{'keys':[]}");
    }

    @Test
    void theCheckerFindsAKeyThatItsDigestDoesNotLeadTo() {
        for (String name : List.of("a", "b")) {
            rowan.db
                    .engine
                    .submit(new KeyCommand.Create(new Key(name, new byte[32], List.of(), 0, Key.NEVER)))
                    .join();
        }
        assertThat(root.get("/v1/check").has("/ok", false).at("/problems/0")).contains("keys", "digest");
        Stream.of("a", "b")
                .forEach(name -> root.call("DELETE", "/v1/keys/" + name, null).is(204));
    }

    @Test
    void aGrantFollowsRenamesAndEndsWithItsTable() {
        String t = root.table("t");
        root.post(t + "/rows", "[{'owner':'acme','title':'other'},{'owner':'other','title':'acme'}]")
                .is(201);
        Actor acme = root.key(grant("t", ALL, "'owner':'acme'"));
        Actor everywhere = root.key(grant("*", "read", "'owner':'acme'"));
        assertThat(everywhere.ids(t + "/rows")).containsExactly("1");
        root.call("PATCH", t + "/columns/owner", "{'name':'tenant'}").is(200);
        assertThat(everywhere.ids(t + "/rows")).isEmpty();
        root.call("PATCH", t + "/columns/title", "{'name':'owner'}").is(200);
        root.call("PATCH", t, "{'name':'u'}").is(200);
        root.table("t");
        acme.get(t + "/rows").isProblem(404, "not_found");
        assertThat(acme.ids("/v1/tables/u/rows")).containsExactly("1");
        acme.get("/v1/me").has("/grants/0/table", "u").has("/grants/0/match", "{'tenant':'acme'}");
        root.call("DELETE", "/v1/tables/u/columns/tenant", null).is(204);
        assertThat(acme.ids("/v1/tables/u/rows")).isEmpty();
        acme.post("/v1/tables/u/rows", "{}").isProblem(403, "forbidden");
        root.call("DELETE", "/v1/tables/u", null).is(204);
        acme.get(root.table("u")).isProblem(404, "not_found");
        acme.get("/v1/me").has("/grants", "[]");
    }

    @Test
    void aHiddenTableIsAnsweredAsOneThatIsNotThere() {
        Actor key = root.key(grant("mine", "schema"), grant("also", "insert"));
        Supplier<List<String>> replies = () -> Stream.of(
                        key.get("/v1/tables/t/rows?where.nothing=eq.1"),
                        key.post("/v1/tables/t/import", "a\n1\n"),
                        key.post("/v1/batch", "{'operations':[{'op':'insert','table':'t','row':{'x':1}}]}"),
                        key.post("/v1/tables", "{'name':'t','key':['a'],'columns':[{'name':'a','type':'text'}]}"),
                        key.post("/v1/tables/mine/references", "{'name':'r','columns':['n'],'table':'t'}"),
                        key.get("/v1/tables"))
                .map(Answer::text)
                .toList();
        key.table("mine");
        List<String> without = replies.get();
        root.table("t");
        assertThat(replies.get()).isEqualTo(without);
    }

    @Test
    void schemaCreatesItsOwnTableButGivesNoAccessAndBindsNoOther() {
        Actor designer = root.key(
                grant("a", "schema"),
                grant("b", "schema"),
                grant("d", "schema"),
                grant("users", "read"),
                grant("c", "insert"));
        designer.post("/v1/tables/a/import", "id,n\n1,\n2,1\n").is(200);
        designer.post("/v1/tables/c/import", "id,n\n1,2\n").isProblem(404, "not_found");
        String columns = "'key':['id'],'columns':[{'name':'id','type':'integer'}]";
        String open = "'access':[{'who':'anyone','actions':['read']}]";
        designer.post("/v1/tables", "{'name':'b'," + columns + "," + open + "}").isProblem(403, "forbidden", "access");
        designer.call("PUT", "/v1/tables/b", "{'name':'b'," + columns + "," + open + "}")
                .isProblem(403, "forbidden", "access");
        designer.call("PATCH", "/v1/tables/a", "{" + open + "}").isProblem(403, "forbidden", "access");
        designer.post("/v1/tables/a/references", "{'name':'r','columns':['n'],'table':'users'}")
                .isProblem(403, "forbidden", "schema");
        designer.call("PATCH", "/v1/tables/a", "{'name':'c'}").isProblem(403, "forbidden", "schema");
        designer.call("PATCH", designer.table("b"), "{'name':'free'}").is(200);
        designer.call("DELETE", "/v1/tables/free", null).is(204);
        String b = root.table("d", "'access':[" + Actor.OWNERS + "]");
        designer.call("PATCH", b, "{'access':null}").isProblem(403, "forbidden", "access");
        designer.call("PATCH", b + "/columns/owner", "{'name':'author'}")
                .is(200)
                .has("/access/0/match", "{'author':'sub'}");
        root.key(grant("*", "schema"))
                .post("/v1/tables/a/references", "{'name':'r','columns':['n'],'table':'absent'}")
                .isProblem(422, "invalid_schema", "create it first");
        designer.post("/v1/tables/a/references", "{'name':'r','columns':['n'],'table':'a'}")
                .is(201);
    }

    @Test
    void grantsAddUpForEachAction() {
        String t = root.table("t");
        root.post(t + "/rows", "[{'owner':'a'},{'owner':'b'},{'owner':'c'}]").is(201);
        Actor key = root.key(
                grant("t", ALL, "'owner':'a'"),
                grant("*", "read insert", "'owner':'b'"),
                grant("t", "read", "'n':'x'"));
        assertThat(key.ids(t + "/rows")).containsExactly("1", "2");
        key.call("PATCH", t + "/rows/2", "{'n':1}").isProblem(403, "forbidden");
        key.call("PATCH", t + "/rows/3", "{'n':1}").isProblem(404, "not_found");
        key.call("PATCH", t + "/rows/1", "{'owner':'b'}").isProblem(403, "forbidden");
        key.post(t + "/rows", "{}").isProblem(422, "invalid_row", "owner");
        key.post(t + "/rows", "{'owner':'b'}").is(201);
        key.call("DELETE", t + "/rows?all=true", null).is(200, "{'deleted':1}");
    }

    @Test
    void aWriterThatCannotReadIsShownNothingOfARow() {
        String t = root.table("t");
        root.post(t + "/rows", "{'owner':'a','title':'private','n':9223372036854775807}")
                .is(201);
        Actor writer = root.key(grant("t", "insert update delete"));
        assertThat(writer.call("PATCH", t + "/rows/1", "{'owner':'b'}")
                        .is(200, "{'id':1}")
                        .header("ETag"))
                .isNull();
        writer.post(t + "/rows?onConflict=ignore", "{'id':1,'owner':'c'}").is(200, "{'id':1}");
        writer.post("/v1/batch", "{'operations':[{'op':'patch','table':'t','key':[1],'row':{}}]}")
                .has("/results/0/etag", "null");
        assertThat(writer.call("PATCH", t + "/rows/1?increment.n=1", null)
                        .is(422)
                        .text())
                .doesNotContain("92233");
        writer.call("DELETE", t + "/rows/1", null, "If-Match", "\"0\"").isProblem(403, "forbidden");
        writer.call("DELETE", t + "/rows?all=true&sort=title&limit=1", null).isProblem(403, "forbidden");
        writer.post(t + "/rows", "{'id':" + (1L << 60) + ",'owner':'a'}").is(201);
    }

    @Test
    void jobsAndReceiptsBelongToTheKeyAndNotItsName() {
        String t = root.table("t");
        Actor first = root.named("k", grant("t", ALL, "'owner':'a'"));
        String job = first.post(t + "/import", "title\nx\n", "Prefer", "respond-async")
                .is(202)
                .header("Location");
        Eventually.holds("the job ends", () -> first.get(job).at("/state").equals("done"));
        first.post(t + "/rows", "{}", "Idempotency-Key", "once").has("/id", 2);
        first.post(t + "/rows", "{}", "Idempotency-Key", "once").has("/id", 2);
        root.call("DELETE", "/v1/keys/k", null).is(204);
        Actor second = root.named("k", grant("t", ALL, "'owner':'a'"));
        second.post(t + "/rows", "{}", "Idempotency-Key", "once").has("/id", 3);
        second.get("/v1/jobs").is(200, "{'jobs':[]}");
        second.get(job).isProblem(404, "not_found");
        second.call("DELETE", job, null).isProblem(404, "not_found");
        root.get(job).has("/result/inserted", 1);
        assertThat(root.get(t + "/rows").each("/rows", "owner")).containsExactly("a", "a", "a");
    }

    @Test
    void aDownloadEndsWithItsKey() throws IOException {
        String t = root.table("t");
        root.post(t + "/import", "owner\n" + ("x".repeat(100_000) + "\n").repeat(120))
                .is(200);
        String token = root.named("k", grant("t", "read")).token();
        try (RawClient client =
                new RawClient(rowan.port).request("GET", t + "/rows", "Authorization: Bearer " + token)) {
            assertThat(client.status()).isEqualTo(200);
            root.call("DELETE", "/v1/keys/k", null).is(204);
            assertThat(client.rest().contains("\"next\"")).isFalse();
        }
    }

    @Test
    void aKeyThatIsRevokedWhileItsBodyArrivesWritesNothing() throws IOException {
        String t = root.table("t");
        for (String route : List.of("/rows", "/import")) {
            String body = TestServer.json("{'owner':'a'}");
            String head = "POST " + t + route
                    + " HTTP/1.1\r\nHost: h\r\nConnection: close\r\nExpect: 100-continue\r\nContent-Length: "
                    + body.length() + "\r\nAuthorization: Bearer "
                    + root.named("k", grant("t", "insert")).token() + "\r\n\r\n";
            try (RawClient client = new RawClient(rowan.port).send(head)) {
                assertThat(client.status()).isEqualTo(100);
                root.call("DELETE", "/v1/keys/k", null).is(204);
                assertThat(client.send(body).rest()).contains("HTTP/1.1 401");
            }
        }
        assertThat(root.ids(t + "/rows")).isEmpty();
    }
}
