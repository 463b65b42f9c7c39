package dev.rowan.http;

import static dev.rowan.http.Actor.grant;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A caller who may change rows, and not read them, is told nothing that they did not send. */
class BlindWritesTest {
    private static final String LISTS = "/v1/tables/lists/rows";
    private static final String ITEMS = "/v1/tables/items/rows";

    @RegisterExtension
    final TestServer rowan = Actor.server();

    private Actor root;

    @BeforeEach
    void create() {
        root = Actor.root(rowan);
        root.table("lists", "'indexes':[{'name':'one','columns':['title'],'unique':true}]");
        root.table("items", "'references':[{'name':'list','columns':['n'],'table':'lists'}]");
        root.post(LISTS, "{'id':777,'owner':'bo','title':'a'}").is(201);
        root.post(ITEMS, "{'id':1,'owner':'bo','n':777}").is(201);
    }

    @Test
    void aRowThatIsFoundThroughAnIndexKeepsItsKeyToItself() {
        Actor blind = root.key(grant("lists", "insert update"));
        for (String conflict : List.of("ignore", "replace", "merge")) {
            for (int repeat = 0; repeat < 2; repeat++) {
                blind.post(
                                LISTS + "?on=one&onConflict=" + conflict,
                                "{'owner':'bo','title':'a'}",
                                "Idempotency-Key",
                                conflict)
                        .is(200, "{}");
            }
        }

        blind.post(LISTS + "?on=one&onConflict=merge", "{'owner':'bo','title':'b'}")
                .is(201, "{'id':778}");
        blind.post(LISTS + "?onConflict=merge", "{'id':777}").is(200, "{'id':777}");
    }

    @Test
    void whatIsNotGrantedDoesNotBecomeAJob() {
        String[] async = {"Prefer", "respond-async"};
        Actor blind = root.key(grant("items", "insert delete"), grant("lists", "update"));

        blind.post("/v1/tables/items/import?onConflict=merge", "id\n1\n", async).isProblem(403, "forbidden", "update");
        blind.call("DELETE", ITEMS + "?where.n=eq.777", null, async).isProblem(403, "forbidden", "read");
        blind.call("PATCH", LISTS + "?all=true&limit=1&sort=title", "{'n':1}", async)
                .isProblem(403, "forbidden", "read");
        blind.get("/v1/jobs").is(200, "{'jobs':[]}");
    }

    @Test
    void aMissingReferenceQuotesNoStoredValue() {
        for (Actor blind : List.of(
                root.key(grant("items", "update")),
                root.key(grant("items", "update"), grant("items", "read", "'owner':'ann'")))) {
            for (String rows : List.of("/1?", "?all=true&")) {
                Answer answer = blind.call("PATCH", ITEMS + rows + "increment.n=1000", null);

                assertThat(answer.isProblem(409, "missing_reference", "'list'").text())
                        .doesNotContain("777");
            }
        }

        root.key(grant("items", "read update", "'owner':'bo'"))
                .call("PATCH", ITEMS + "/1?increment.n=1000", null)
                .isProblem(409, "missing_reference", "id 1777");
        root.key(grant("items", "insert"))
                .post(ITEMS, "{'owner':'bo','n':5}")
                .isProblem(409, "missing_reference", "id 5");
    }

    @Test
    void aRowThatIsStillReferencedIsNamedOnlyToAReader() {
        Answer answer = root.key(grant("lists", "delete")).call("DELETE", LISTS + "?all=true", null);

        assertThat(answer.isProblem(409, "still_referenced").text()).doesNotContain("777");
        root.key(grant("lists", "read delete", "'owner':'bo'"))
                .call("DELETE", LISTS + "?all=true", null)
                .isProblem(409, "still_referenced", "id 777");
    }
}
