package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import java.util.List;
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

    private Answer follow(Answer accepted) {
        String location = accepted.is(202).header("Location");
        Eventually.holds(
                "the job ends", () -> !rowan.get(location).is(200).at("/state").equals("running"));
        return rowan.get(location);
    }
}
