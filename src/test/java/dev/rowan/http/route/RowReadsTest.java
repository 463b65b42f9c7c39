package dev.rowan.http.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.http.Answer;
import dev.rowan.http.TestServer;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RowReadsTest {
    private static final String ROWS = TestServer.USERS + "/rows";

    @RegisterExtension
    final TestServer rowan = new TestServer();

    @BeforeEach
    void fill() {
        rowan.post(ROWS, TestServer.users(LongStream.rangeClosed(1, 12))).is(201);
    }

    @Test
    void filtersCombineAndInFormsOneList() {
        assertThat(ids("where.id=in.3&where.id=in.11&where.id=in.1&where.username=prefix.user1"))
                .containsExactly("1", "11");
        assertThat(ids("where.id=ne.2&where.id=lte.3&order=desc")).containsExactly("3", "1");
        assertThat(ids("where.email=eq.person4@example.com&where.email=is.notnull"))
                .containsExactly("4");
        rowan.get(ROWS + "?where.id=in.1,2").isProblem(400, "bad_parameter", "repeat");
        rowan.get(ROWS + "?where.id=prefix.1")
                .isProblem(400, "bad_parameter", "only on text")
                .has("/column", "id");
        rowan.get(ROWS + "?limit=0").isProblem(400, "bad_parameter", "at least 1");
        rowan.get(ROWS + "?limit=1&limit=2").isProblem(400, "bad_parameter", "once");
    }

    @Test
    void inAQueryAPlusIsASpace() {
        rowan.post(ROWS, "[{'id':20,'username':'a b','email':''},{'id':21,'username':'a+b','email':''}]")
                .is(201);
        assertThat(ids("where.username=eq.a+b")).containsExactly("20");
        assertThat(ids("where.username=eq.a%2Bb&where.email=eq.")).containsExactly("21");
    }

    @Test
    void selectGivesOnlyThoseColumnsInThatOrder() {
        rowan.get(ROWS + "?select=email,id&select=id&limit=1").has("/rows", "[{'email':'person1@example.com','id':1}]");
        rowan.get(ROWS + "/2?select=username").is(200, "{'username':'user2'}");
        rowan.get(ROWS + "?select=mail").isProblem(400, "bad_parameter").has("/column", "mail");
    }

    @Test
    void explainSaysWhatSeeks() {
        rowan.get(ROWS + "?explain=true&where.email=eq.x").is(200, "{'using':'scan','index':null}");
        rowan.get(ROWS + "?explain=true&sort=email").is(200, "{'using':'scan','index':null,'sorts':true}");
        rowan.post(TestServer.USERS + "/indexes", "{'name':'by_email','columns':['email']}")
                .is(201);
        rowan.get(ROWS + "?explain=true&where.id=gt.3").has("/using", "key");
        for (String target : List.of("/rows?where.email=eq.x", "/rows?sort=email", "/count?where.email=lt.x")) {
            rowan.get(TestServer.USERS + target + "&explain=true").is(200, "{'using':'index','index':'by_email'}");
        }
        rowan.get(ROWS + "?explain=true&where.email=gt.x").is(200, "{'using':'index','index':'by_email','sorts':true}");
        assertThat(ids("sort=email&limit=4")).containsExactly("10", "11", "12", "1");
    }

    @Test
    void aTokenOutlivesItsRowAndServesOnlyItsOwnQuery() {
        String token = rowan.get(ROWS + "?limit=9").at("/next");
        rowan.call("DELETE", ROWS + "/9", null).is(204);
        assertThat(rowan.get(ROWS + "?limit=3&after=" + token)
                        .has("/next", null)
                        .each("/rows", "id"))
                .containsExactly("10", "11", "12");
        for (String query :
                List.of(token + "&order=desc", token + "&where.id=gt.0", token.substring(1), "A" + token, "", "!")) {
            rowan.get(ROWS + "?after=" + query).isProblem(400, "bad_parameter", "another query");
        }
    }

    /** Each token is the first release's, for the first page of one row. */
    @Test
    void releasedTokensStillPage() {
        rowan.call("DELETE", ROWS + "?all=true", null).is(200);
        rowan.post(
                        ROWS,
                        "[{'id':1,'username':'c','email':'x'},{'id':2,'username':'a','email':'x'},"
                                + "{'id':3,'username':'b','email':'x'}]")
                .is(201);

        assertThat(ids("after=CADitsOxCbOAAAAAAAAAAQ")).containsExactly("2", "3");
        assertThat(ids("order=desc&after=epOKOXeSWm2AAAAAAAAAAw")).containsExactly("2", "1");
        assertThat(ids("where.email=eq.x&where.id=gt.0&order=desc&after=J3fFvn3S_eyAAAAAAAAAAw"))
                .containsExactly("2", "1");
        assertThat(ids("sort=username&after=yO1KdwXPJGZhAIAAAAAAAAAC")).containsExactly("3", "1");
        assertThat(ids("sort=username&order=desc&after=pN_UqbS1MD1jAIAAAAAAAAAB"))
                .containsExactly("3", "2");
    }

    @Test
    void csvAndNdjsonCarryTheNextPageInALink() {
        Answer first =
                rowan.get(ROWS + "?limit=2&select=id&where.id=gt.8", "Accept", "application/json;q=0.5, text/csv");
        assertThat(first.text()).isEqualTo("id\r\n9\r\n10\r\n");
        Answer last = rowan.get(first.header("Link").replaceFirst("<(.*)>; rel=\"next\"", "$1") + "&format=ndjson");
        assertThat(last.text()).isEqualTo("{\"id\":11}\n{\"id\":12}\n");
        assertThat(last.header("Link")).isNull();
    }

    private List<String> ids(String query) {
        return rowan.get(ROWS + "?" + query).is(200).each("/rows", "id");
    }
}
