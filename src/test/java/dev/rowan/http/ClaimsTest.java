package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ClaimsTest {
    @RegisterExtension
    final TestServer rowan = new TestServer();

    private String table;
    private String rows;

    @BeforeEach
    void tasks() {
        table = rowan.table("tasks", "id:integer", "rank:integer", "worker:text?");
        rows = table + "/rows";
        rowan.post(rows, "[{'rank':3},{'rank':1},{'rank':2},{'rank':1}]").is(201);
    }

    @Test
    void aPatchByFilterCountsTheRowsThatMatch() {
        rowan.call("PATCH", rows + "?where.rank=eq.1", "{'worker':'a'}").is(200, "{'updated':2}");
        rowan.call("PATCH", rows + "?all=true&increment.rank=10", null).is(200, "{'updated':4}");
        assertThat(rowan.call("PATCH", rows + "?where.worker=in.a,b", "{}")
                        .has("/updated", 0)
                        .at("/hint"))
                .contains("anyof");
        assertThat(rowan.get(rows).each("/rows", "rank")).containsExactly("13", "11", "12", "11");
        assertThat(rowan.get(rows).each("/rows", "worker")).containsExactly("null", "a", "null", "a");
    }

    @Test
    void aRowThatMovesAlongTheIndexThatFoundItIsChangedOnce() {
        rowan.post(table + "/indexes", "{'name':'by_rank','columns':['rank']}").is(201);
        rowan.call("PATCH", rows + "?where.rank=gte.1&increment.rank=1", null).is(200, "{'updated':4}");
        assertThat(rowan.get(rows).each("/rows", "rank")).containsExactly("4", "2", "3", "2");
    }

    @Test
    void uniqueValuesNeedBeUniqueOnlyAtTheEnd() {
        rowan.call("DELETE", rows + "/4", null).is(204);
        rowan.post(table + "/indexes", "{'name':'by_rank','columns':['rank'],'unique':true}")
                .is(201);
        rowan.call("PATCH", rows + "?all=true&increment.rank=1", null).is(200, "{'updated':3}");
        rowan.call("PATCH", rows + "?where.rank=lt.4&increment.rank=1", null).isProblem(409, "duplicate_key", "rank 4");
        rowan.call("PATCH", rows + "?all=true", "{'rank':9}").isProblem(409, "duplicate_key", "rank 9");
        assertThat(rowan.get(rows).each("/rows", "rank")).containsExactly("4", "2", "3");
    }

    @Test
    void oneRowThatDoesNotFitIsNamedAndNoneChanges() {
        rowan.call("PATCH", rows + "?all=true&increment.rank=9223372036854775805", null)
                .isProblem(422, "invalid_row", "id 1");
        assertThat(rowan.get(rows).each("/rows", "rank")).containsExactly("3", "1", "2", "1");
    }

    @Test
    void aClaimReturnsItsRowsInTheOrderOfTheSort() {
        String claim = rows + "?where.worker=is.null&sort=rank&limit=3&returning=true";
        rowan.call("PATCH", claim, "{'worker':'a'}")
                .is(
                        200,
                        "{'updated':3,'rows':[{'id':2,'rank':1,'worker':'a'},{'id':4,'rank':1,'worker':'a'},{'id':3,'rank':2,'worker':'a'}]}");
        rowan.call("PATCH", claim, "{'worker':'b'}").is(200, "{'updated':1,'rows':[{'id':1,'rank':3,'worker':'b'}]}");
        rowan.call("PATCH", claim, "{'worker':'c'}").is(200, "{'updated':0,'rows':[]}");
        rowan.call("DELETE", rows + "?all=true&order=desc&limit=2&returning=true", null)
                .is(200, "{'deleted':2,'rows':[{'id':4,'rank':1,'worker':'a'},{'id':3,'rank':2,'worker':'a'}]}");
        rowan.call("DELETE", rows + "?all=true&limit=1", null).is(200, "{'deleted':1}");
        assertThat(rowan.get(rows).each("/rows", "id")).containsExactly("2");
    }

    @Test
    void aRepeatedClaimGetsTheSameRowsUntilTheirTableIsDropped() {
        Supplier<Answer> claim =
                () -> rowan.call("DELETE", rows + "?all=true&limit=1&returning=true", null, "Idempotency-Key", "k");
        claim.get().is(200, "{'deleted':1,'rows':[{'id':1,'rank':3,'worker':null}]}");
        claim.get().is(200, "{'deleted':1,'rows':[{'id':1,'rank':3,'worker':null}]}");
        rowan.get(table + "/count").has("/count", 3);
        rowan.call("DELETE", table, null).is(204);
        claim.get().is(200, "{'deleted':1,'rows':[]}");
    }

    @Test
    void whatCouldChangeMoreRowsThanWasMeantIsRefused() {
        for (String method : List.of("PATCH", "DELETE")) {
            Map.of(
                            "limit=1",
                            "all=true",
                            "all=true&sort=rank",
                            "need a 'limit'",
                            "all=true&returning=true",
                            "at most 1,000",
                            "all=true&returning=true&limit=1001",
                            "at most 1,000",
                            "all=true&limit=0",
                            "at least 1",
                            "search=",
                            "no words")
                    .forEach((query, why) -> rowan.call(
                                    method, rows + "?" + query, method.equals("PATCH") ? "{'rank':0}" : null)
                            .isProblem(400, "bad_parameter", why));
        }
        rowan.call("PATCH", rows + "?all=true", "{'id':1}").isProblem(422, "invalid_row", "part of the key");
        rowan.call("PATCH", rows + "?all=true", "{'rank':null}").isProblem(422, "invalid_row", "null");
        rowan.call("PATCH", rows + "?all=true", "{}", "If-Match", "*").is(400);
        assertThat(rowan.get(rows).each("/rows", "rank")).containsExactly("3", "1", "2", "1");
    }

    @Test
    void theFeedHasAClaimAndTheExpiryThatItBringsOn() {
        rowan.post(table + "/columns", "{'name':'until','type':'timestamp','nullable':true}")
                .is(201);
        rowan.call("PATCH", table, "{'expires':'until','changes':{}}").is(200);
        String position = rowan.get(rows).header("Rowan-Position");
        rowan.call("PATCH", rows + "?all=true&limit=1", "{'until':'2020-01-01T00:00:00Z'}")
                .is(200);
        Eventually.holds(
                "the row expires",
                () -> rowan.get(table + "/count").at("/count").equals("3"));
        Answer changes = rowan.get("/v1/changes?table=tasks&after=" + position).has("/changes/1/old/id", 1);
        assertThat(changes.each("/changes", "op")).containsExactly("update", "delete");
    }

    @Test
    void aPatchByFilterCanBeFollowedAsAJob() {
        String job = rowan.call(
                        "PATCH",
                        rows + "?all=true&sort=rank&order=desc&limit=1&returning=true",
                        "{'worker':'a'}",
                        "Prefer",
                        "respond-async")
                .is(202)
                .header("Location");
        Eventually.holds("the job ends", () -> !rowan.get(job).at("/state").equals("running"));
        rowan.get(job).has("/kind", "update").has("/result", "{'updated':1,'rows':[{'id':1,'rank':3,'worker':'a'}]}");
    }
}
