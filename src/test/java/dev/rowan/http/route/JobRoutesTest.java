package dev.rowan.http.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.engine.Import;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.View;
import dev.rowan.http.Answer;
import dev.rowan.http.TestServer;
import dev.rowan.http.exchange.Budget;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Table;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class JobRoutesTest {
    private static final String[] ASYNC = {"Prefer", "wait=10, Respond-Async"};

    @RegisterExtension
    final TestServer rowan = new TestServer();

    @Test
    void everyKindIsAcceptedWhateverItsSizeAndEndsWithItsUsualReply() {
        String table = "/v1/tables/t";
        follow(rowan.post(table + "/import", "id,name\n1,a\n2,b\n", ASYNC))
                .has("/kind", "import")
                .has("/table", "t")
                .has("/dryRun", false)
                .has("/state", "done")
                .has("/result/inserted", 2);
        follow(rowan.post(table + "/indexes", "{'name':'by_name','columns':['name']}", ASYNC))
                .has("/kind", "index")
                .has("/result/indexes/0/name", "by_name");
        follow(rowan.call("DELETE", table + "/rows?where.id=eq.1", null, ASYNC))
                .has("/kind", "delete")
                .has("/result", "{'deleted':1}");
        follow(rowan.call("DELETE", table + "/indexes/by_name", null, ASYNC))
                .has("/kind", "drop")
                .has("/result", null);
        follow(rowan.call("DELETE", table, null, ASYNC)).has("/state", "done");
        follow(rowan.post("/v1/compact", null, ASYNC))
                .has("/kind", "compact")
                .has("/table", null)
                .has("/state", "done");
        assertThat(rowan.get("/v1/jobs").is(200).each("/jobs", "kind"))
                .containsExactlyInAnyOrder("compact", "drop", "drop", "delete", "index", "import");
        rowan.post(TestServer.USERS + "/rows", TestServer.user(1), ASYNC).is(201);
    }

    @Test
    void aDryRunIsToldFromTheImportThatItForesees() {
        follow(rowan.post("/v1/tables/t/import?dryRun=true", "name\na\n", ASYNC))
                .has("/dryRun", true)
                .has("/result/inserted", 1);
    }

    @Test
    void aFileThatCannotBeReadFailsItsJobWithTheUsualProblem() {
        Answer job = follow(rowan.post(TestServer.USERS + "/import", "id,username,email\n1,a,b\nx,a,b\n", ASYNC));
        job.has("/state", "failed").has("/result/status", 422).has("/result/line", 3);
        rowan.call("DELETE", "/v1/jobs/" + job.at("/id"), null).isProblem(409, "too_late", "nothing of it was applied");
    }

    @Test
    void aRepeatGetsTheSameJobOrWithoutThePreferenceItsResult() {
        String[] keyed = {"Prefer", "respond-async", "Idempotency-Key", "once"};
        Answer job = follow(rowan.post("/v1/tables/t/import", "name\na\n", keyed));
        rowan.post("/v1/tables/t/import", "name\na\n", keyed).is(202).has("/id", job.at("/id"));
        rowan.post("/v1/tables/t/import", "name\na\n", "Idempotency-Key", "once")
                .is(200)
                .has("/inserted", 1);
        rowan.get("/v1/tables/t/count").has("/count", 1);
        rowan.call("DELETE", "/v1/jobs/" + job.at("/id"), null).isProblem(409, "too_late", "has been applied");
    }

    @Test
    void anUnknownJobIsNotFound() {
        for (String id : List.of("7", "00000000000000ff", "%C3%A9")) {
            rowan.get("/v1/jobs/" + id).isProblem(404, "not_found", "GET /v1/jobs");
            rowan.call("DELETE", "/v1/jobs/" + id, null).isProblem(404, "not_found");
        }
    }

    @Test
    void compactingGivesBackADroppedTablesSpace() {
        rowan.post(TestServer.USERS + "/rows", TestServer.users(LongStream.range(0, 20_000)))
                .is(201, "{'inserted':20000,'updated':0,'ignored':0}");
        rowan.table("kept", "id:integer");
        rowan.call("DELETE", TestServer.USERS, null).is(204);
        Answer sizes = rowan.post("/v1/compact", null).is(200);
        assertThat(sizes.json().path("fileBytesBefore").asLong()).isGreaterThan(5 << 20);
        assertThat(sizes.json().path("fileBytes").asLong()).isLessThan(6 * 4096);
        Eventually.holds("the file has shrunk", () -> rowan.db.disk.contents("rowan.db").length < 6 * 4096);
        assertThat(rowan.get("/metrics").text()).contains("rowan_jobs_running 0", "rowan_jobs_waiting_requests 0");
    }

    @Test
    void requestsThatWaitForATableKeepNothingThatOtherTablesNeed() throws Exception {
        String held = rowan.table("held", "id:integer", "body:text?");
        String free = rowan.table("free", "id:integer", "body:text?");
        rowan.post(held + "/rows", "{'id':0,'body':'" + "x".repeat(9_000) + "'}")
                .is(201);
        CompletableFuture<Boolean> resumed = new CompletableFuture<>();
        Table table = rowan.db.table("held");
        Import stalling = new Import(
                table.schema(),
                table.id(),
                OnConflict.ERROR,
                () -> {
                    resumed.join();
                    return () -> null;
                },
                Long.MAX_VALUE,
                List.of(),
                false);
        CompletableFuture<Outcome> job = rowan.jobs().submit(stalling);
        HttpClient http =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
        BiFunction<String, String, CompletableFuture<HttpResponse<String>>> send = (route, body) -> http.sendAsync(
                HttpRequest.newBuilder(URI.create(rowan.url() + route))
                        .POST(HttpRequest.BodyPublishers.ofString(TestServer.json(body)))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        List<CompletableFuture<HttpResponse<String>>> waiting = new ArrayList<>();
        try {
            Eventually.holds("the table is held", () -> {
                try (View view = rowan.db.engine.read()) {
                    return view.holdOn("held") != null;
                }
            });
            for (int id = 1; id <= 5; id++) {
                waiting.add(send.apply(held + "/import", "id\n" + id + "\n"));
                waiting.add(send.apply(held + "/rows?onConflict=merge", "{'id':0}"));
                waiting.add(send.apply(
                        "/v1/batch",
                        "{'operations':[{'op':'put','table':'held','row':{'id':9,'body':'" + "y".repeat(5_000)
                                + "'}}]}"));
            }
            Eventually.holds("all of them wait", () -> rowan.jobs().waiting() == waiting.size());
            try (Budget.Share all = rowan.traffic().parsing.share()) {
                assertThat(all.tryResize(Long.MAX_VALUE))
                        .as("no memory for parsing is in use")
                        .isTrue();
            }
            rowan.post(free + "/import", "id\n1\n").is(200);
        } finally {
            resumed.complete(true);
        }
        assertThat(job.join()).isInstanceOf(Outcome.Imported.class);
        assertThat(waiting).allMatch(reply -> reply.join().statusCode() == 200);
        rowan.get(held + "/count").has("/count", 7);
    }

    private Answer follow(Answer accepted) {
        String location = accepted.is(202).header("Location");
        Eventually.holds(
                "the job ends", () -> !rowan.get(location).is(200).at("/state").equals("running"));
        return rowan.get(location);
    }
}
