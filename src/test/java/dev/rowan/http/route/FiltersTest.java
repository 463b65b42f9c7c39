package dev.rowan.http.route;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.http.Answer;
import dev.rowan.http.TestServer;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the random questions of {@code DifferentialTest} do not reach: refusals, limits, hints and odd tokens. */
class FiltersTest {
    private static final String IS_ONE = "{'column':'id','op':'eq','value':1}";

    @RegisterExtension
    final TestServer rowan = new TestServer();

    private String table;

    @BeforeEach
    void fill() {
        table = rowan.table("t", "id:integer", "state:text?", "at:timestamp?", "more:json?");
        rowan.post(table + "/rows", """
                [{'id':1,'state':'WA','at':'2026-01-30T23:59:59Z','more':{'n':123456789012345678901234567890}},
                 {'id':2,'state':'OR','at':'2026-01-31T00:00:00Z','more':{'n':1.23456789012345678901234567891e29}},
                 {'id':3,'more':{'n':-1e99999999999999999999}}]""").is(201);
    }

    @Test
    void aBadQueryNamesItsParameterAndTheNearestName() {
        for (String line : List.of(
                "where.sate=eq.WA | 'where.sate' | did you mean 'state'",
                "where.state=contians.W | 'where.state' | did you mean 'contains'",
                "where.state=ilike.W | 'where.state' | did you mean 'icontains'",
                "where.state=WA | 'where.state' | 'eq.WA'",
                "where.state=is.nil | 'where.state' | null or notnull",
                "where.id=contains.1 | 'where.id' | only on text",
                "where.id=anyof.1,x | 'where.id' | not 'x'",
                "where.id=in.1,2 | 'where.id' | 'anyof.1,2'",
                "where.more=eq.1 | 'where.more' | path",
                "wher.state=eq.WA | 'wher.state' | did you mean 'where.state'",
                "where=state | 'where' | where.COLUMN=OP.VALUE",
                "limt=1 | 'limt' | did you mean 'limit'",
                "sort=State | 'sort' | did you mean 'state'",
                "sort=more | 'sort' | no order",
                "sort=id&order=asc&order=desc | 'order' | one for each",
                "search=a&searchIn=id | 'searchIn' | only text")) {
            String[] parts = line.split(" \\| ");
            rowan.get(table + "/rows?" + parts[0]).isProblem(400, "bad_parameter", parts[1], parts[2]);
        }
    }

    @Test
    void aBadConditionDeletesNothing() {
        for (String line : List.of(
                "{} | lacks",
                "{'or':[]} | at least one",
                "{'and':{}} | at least one",
                "{'not':[]} | not an array",
                "{'not':" + IS_ONE + ",'column':'id'} | stand alone",
                "{'column':'id','op':'eq','value':1,'colum':2} | did you mean 'column'",
                "{'column':'id','op':'eq','value':null} | null",
                "{'column':'id','op':'eq','value':[1]} | one value",
                "{'column':'id','op':'in','value':1} | an array",
                "{'column':'id','op':'anyof','value':[1]} | did you mean 'in'",
                "{'column':'id','op':'>=','value':1} | did you mean 'gte'",
                "{'column':'id','op':'gt','value':1.5} | whole number",
                "{'column':'state','op':'eq','value':5} | a string",
                "{'column':'state','op':'contains','value':'\\ud800'} | surrogate",
                "{'column':'state','path':['a'],'op':'eq','value':5} | only inside a json",
                "{'column':'more','path':[-1],'op':'eq','value':5} | from 0",
                "{'column':'more','path':[],'op':'prefix','value':5} | takes a string",
                "{'column':'id','column':'id' | not valid JSON")) {
            String[] parts = line.split(" \\| ");
            rowan.call("DELETE", table + "/rows?where=" + encoded(parts[0]), null)
                    .isProblem(400, "bad_parameter", "'where'", parts[1]);
        }
        rowan.call("DELETE", table + "/rows?search=*&where.id=gt.0", null).isProblem(400, "bad_parameter", "no words");
        rowan.get(table + "/count?search=*").is(200, "{'count':3}");
    }

    @Test
    void inputIsTakenUpToEachLimitAndNoFurther() {
        query(nested(32)).has("/total", 1);
        for (int levels : new int[] {33, 5_000}) {
            query(nested(levels)).isProblem(400, "bad_parameter", "'where'", "32 levels");
        }
        query("{'or':" + Collections.nCopies(1_000, IS_ONE) + "}").has("/total", 1);
        query("{'or':" + Collections.nCopies(1_001, IS_ONE) + "}").isProblem(400, "bad_parameter", "1,000 tests");
        query(listOf(100_000)).has("/total", 3);
        query(listOf(100_001)).isProblem(400, "bad_parameter", "100,000 values");
        query(listOf(0)).has("/total", 0);
    }

    @Test
    void aCommaThatFoundNothingGetsAHint() {
        for (String route : List.of("/rows", "/count", "/aggregate")) {
            assertThat(rowan.get(table + route + "?where.state=in.WA,OR").at("/hint"))
                    .contains("where.state=anyof.WA,OR");
            assertThat(rowan.get(table + route + "?where.state=in.WA,OR&where.state=in.WA")
                            .json()
                            .has("hint"))
                    .isFalse();
        }
        assertThat(rowan.call("DELETE", table + "/rows?where.state=in.WA,OR", null)
                        .has("/deleted", 0)
                        .at("/hint"))
                .contains("anyof");
    }

    @Test
    void aDateIsATimestampsMidnightAndJsonNumbersCompareExactly() {
        assertThat(ids(rowan.get(table + "/rows?where.at=lt.2026-01-31"))).containsExactly("1");
        String test = "{'column':'more','path':['n'],'op':'%s','value':%s}";
        assertThat(ids(query(test.formatted("eq", "1234567890123456789012345678900e-1"))))
                .containsExactly("1");
        assertThat(ids(query(test.formatted("gt", "123456789012345678901234567890"))))
                .containsExactly("2");
        assertThat(ids(query(test.formatted("lt", "-1e400")))).containsExactly("3");
    }

    @Test
    void aPostedQueryPagesByItsLink() {
        String body = "{'where':{'not':" + IS_ONE + "},'select':['id'],'format':'csv','limit':1,'after':null}";
        Answer first = rowan.post(table + "/query", body);
        Answer last = rowan.post(first.header("Link").replaceFirst("<(.*)>; rel=\"next\"", "$1"), body);
        assertThat(first.text() + last.text()).isEqualTo("id\r\n2\r\nid\r\n3\r\n");
        assertThat(last.header("Link")).isNull();
        for (String value : List.of("null", "{}", "[{}]", "[[1]]", "[null]")) {
            for (String typo : List.of("{'wher':" + value + "}", "{'embed':[{'wher':" + value + "}]}")) {
                rowan.post(table + "/query", typo).isProblem(400, "bad_parameter", "'wher'", "did you mean 'where'");
            }
        }
        rowan.post(table + "/query", "{'sort':[{}]}").isProblem(400, "bad_parameter", "'sort'");
        rowan.post(table + "/query", "{'limit':1").isProblem(400, "malformed");
    }

    @Test
    void valuesLongerThanAUrlStillPage() {
        String shared = "x".repeat(70_000);
        List<String> states =
                List.of(shared + "b", shared + "a", shared + "b", shared + "c", "y" + shared, "z" + shared);
        rowan.post(
                        table + "/rows",
                        IntStream.range(0, states.size())
                                .mapToObj(nth -> "{'id':" + (10 + nth) + ",'state':'" + states.get(nth) + "'}")
                                .toList())
                .is(201);
        String page = table + "/rows?where.id=gte.10&sort=state&select=id&limit=1";
        List<String> tokens = new ArrayList<>();
        List<String> found = new ArrayList<>();
        for (String token = ""; !token.equals("null"); tokens.add(token)) {
            Answer answer = rowan.get(page + (token.isEmpty() ? "" : "&after=" + token));
            found.addAll(ids(answer));
            token = answer.at("/next");
        }
        assertThat(found).containsExactly("11", "10", "12", "13", "14", "15");
        assertThat(tokens).allSatisfy(token -> assertThat(token).hasSizeLessThan(1_500));
        rowan.call("DELETE", table + "/rows?where.id=anyof.10,11,14", null).has("/deleted", 3);
        assertThat(ids(rowan.get(page + "&after=" + tokens.get(1)))).containsExactly("12");
        assertThat(ids(rowan.get(page + "&after=" + tokens.get(4)))).containsExactly("15");
        rowan.get(page + "&after=" + tokens.get(0)).isProblem(400, "bad_parameter", "first page");
    }

    @Test
    void aTokenServesOnlyItsOwnDirectionsOperandsAndTypes() {
        String query = "&where.id=lt.9&where.state=ne.x&sort=state&sort=at&order=asc&order=desc";
        String after = table + "/rows?limit=1&after="
                + rowan.get(table + "/rows?limit=1" + query).at("/next");
        rowan.get(after + query).is(200);

        for (String other : List.of(
                query.replace("=asc", "=desc"), query.replace("lt.9", "lt.8"), query.replace("ne.x", "contains.A"))) {
            rowan.get(after + other).isProblem(400, "bad_parameter", "another query");
        }
        rowan.call("PATCH", table + "/columns/at", "{'type':'text'}").is(200);
        rowan.get(after + query).isProblem(400, "bad_parameter", "another query");
    }

    @Test
    void aTokenOutlivesAChangeOfPlan() {
        String page = table + "/rows?sort=state&order=desc&limit=1";
        String token = rowan.get(page).at("/next");
        rowan.post(table + "/indexes", "{'name':'by_state','columns':['state']}")
                .is(201);
        assertThat(ids(rowan.get(page + "&after=" + token))).containsExactly("2");
    }

    @Test
    void aSearchIndexIsDescribedDumpedAndRefusedWhereItCannotBe() {
        rowan.post(table + "/indexes", "{'name':'w','columns':['id'],'search':true}")
                .isProblem(422, "invalid_schema", "only text");
        rowan.post(table + "/indexes", "{'name':'w','columns':['state'],'search':true,'unique':true}")
                .isProblem(422, "invalid_schema", "unique");
        rowan.post(table + "/indexes", "{'name':'w','columns':['state'],'search':true}")
                .is(201);
        rowan.get(table).has("/indexes/0/search", true);
        assertThat(rowan.get(table + "/tree?index=w&format=json").is(200).text())
                .contains("[\"or\",2],[\"wa\",1]");
    }

    private Answer query(String where) {
        return rowan.post(table + "/query", "{'total':true,'where':" + where + "}");
    }

    private static List<String> ids(Answer answer) {
        return answer.is(200).each("/rows", "id");
    }

    private static String nested(int levels) {
        return "{'and':[".repeat(levels) + IS_ONE + "]}".repeat(levels);
    }

    private static String listOf(int values) {
        return IntStream.range(0, values)
                .mapToObj(String::valueOf)
                .collect(Collectors.joining(",", "{'column':'id','op':'in','value':[", "]}"));
    }

    private static String encoded(String singleQuoted) {
        return URLEncoder.encode(TestServer.json(singleQuoted), UTF_8);
    }
}
