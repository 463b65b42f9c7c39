package dev.rowan.http.route;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rowan.http.Answer;
import dev.rowan.http.TestServer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The types uuid and decimal, and the rules, defaults and generated values of columns. */
class ColumnsTest {
    private static final String T = "/v1/tables/t";
    private static final String ROWS = T + "/rows";
    private static final String ID = "{'name':'id','type':'integer'}";
    private static final String PRICE = "{'name':'price','type':'decimal','precision':18,'scale':2}";
    private static final String SOME_UUID = "0193e8f4-6a1b-7c3d-8e5f-0a1b2c3d4e5f";

    @RegisterExtension
    final TestServer rowan = new TestServer();

    @Test
    void aDefinitionComesBackAsItCanBePostedAgain() {
        String columns = "{'name':'id','type':'uuid','nullable':false,'generate':'uuid'},"
                + "{'name':'p','type':'decimal','precision':18,'scale':2,'nullable':false,'min':-0.50,"
                + "'max':9999999999999999.99,'default':1.50},"
                + "{'name':'f','type':'float','nullable':true,'min':-1.5,'max':0.0},"
                + "{'name':'s','type':'text','nullable':false,'enum':['b','a'],'default':'a'},"
                + "{'name':'j','type':'json','nullable':false,'default':{'a':[1.50]}},"
                + "{'name':'b','type':'boolean','nullable':false,'default':false}";
        create(columns).is(201, "{'name':'t','key':['id'],'columns':[" + columns + "],'indexes':[]}");
        assertThat(rowan.post(ROWS, "{}").is(201).text())
                .contains(TestServer.json("'p':1.50,'f':null,'s':'a','j':{'a':[1.50]},'b':false"));
    }

    @Test
    void aColumnThatContradictsItselfIsRefused() {
        Map.ofEntries(
                        Map.entry("'type':'decimal','precision':19", "precision of 1 to 18"),
                        Map.entry("'type':'decimal','precision':2,'scale':3", "scale"),
                        Map.entry("'type':'float','scale':2", "only a decimal"),
                        Map.entry("'type':'decimal','scale':1,'min':0.25", "rounding"),
                        Map.entry("'type':'decimal','precision':2,'default':100", "holds -99 to 99"),
                        Map.entry("'type':'float','min':1,'max':-1", "min above its max"),
                        Map.entry("'type':'date','min':1", "takes min and max"),
                        Map.entry("'type':'uuid','maxBytes':16", "maxBytes"),
                        Map.entry("'type':'integer','enum':['1']", "only a text column"),
                        Map.entry("'type':'text','enum':[]", "at least one"),
                        Map.entry("'type':'text','enum':['a','a']", "distinct"),
                        Map.entry("'type':'text','enum':['a'],'default':'b'", "the default of 'c' must be one of 'a'"),
                        Map.entry("'type':'text','default':5", "must be a string"),
                        Map.entry("'type':'integer','min':1,'default':0", "at least 1"),
                        Map.entry("'type':'text','generate':'uuid'", "only a uuid"),
                        Map.entry("'type':'date','generate':'created'", "only a timestamp"),
                        Map.entry("'type':'uuid','generate':'now'", "uuid, created, updated"),
                        Map.entry("'type':'uuid','generate':'uuid','default':'" + SOME_UUID + "'", "not both"))
                .forEach((members, why) ->
                        create(ID + ",{'name':'c'," + members + "}").isProblem(422, "invalid_schema", why));
        create("{'name':'id','type':'timestamp','generate':'updated'}")
                .isProblem(422, "invalid_schema", "part of the key");
    }

    @Test
    void decimalsAreExactInEveryQuery() {
        create(ID + "," + PRICE).is(201);
        rowan.post(T + "/indexes", "{'name':'by_price','columns':['price']}").is(201);
        rowan.post(ROWS, "[{'price':0.1},{'price':'0.200'},{'price':9999999999999999.99},{'price':-5e0}]")
                .is(201);
        rowan.get(ROWS + "?sort=price&select=price&format=csv")
                .is(200, "price\r\n-5.00\r\n0.10\r\n0.20\r\n9999999999999999.99");
        rowan.get(T + "/count?where.price=gt.9999999999999999.98").has("/count", 1);
        rowan.post(ROWS, "[" + "{'price':9999999999999999.99},".repeat(19) + "{'price':0}]")
                .is(201);
        assertThat(rowan.get(T + "/aggregate?sum=price&min=price").text())
                .contains(":199999999999999995.10}", ":-5.00}");
        rowan.get(T + "/aggregate?where.price=lt.1&group=price&bucket.price=0.15&avg=price&format=csv")
                .is(200, "price,count,avg.price\r\n-5.10,1,-5.0\r\n0.00,2,0.05\r\n0.15,1,0.2");
        rowan.get(T + "/aggregate?group=price&bucket.price=0.001").isProblem(400, "bad_parameter", "multiple of 0.01");
        rowan.post(ROWS, "{'price':0.125}").isProblem(422, "invalid_row", "rounding");
        rowan.post(ROWS, "{'price':1e16}").isProblem(422, "invalid_row", "holds -9999999999999999.99 to");
        assertThat(rowan.call("PATCH", ROWS + "/1?increment.price=0.2", null).text())
                .contains("0.30");
        rowan.call("PATCH", ROWS + "/3?increment.price=0.01", null).isProblem(422, "invalid_row", "holds");
    }

    @Test
    void bothTypesAreKeysAndSurviveEveryFormat() {
        String definition = "{'key':['u','price'],'columns':[{'name':'u','type':'uuid'}," + PRICE + "]}";
        rowan.call("PUT", T, definition).is(201);
        String location = rowan.post(ROWS, "{'u':'" + SOME_UUID.toUpperCase(Locale.ROOT) + "','price':1.5}")
                .header("Location");
        assertThat(location).isEqualTo(ROWS + "/" + SOME_UUID + "/1.50");
        rowan.get(ROWS + "/" + SOME_UUID + "/1.5").is(200, "{'u':'" + SOME_UUID + "','price':1.50}");
        rowan.post(ROWS, "{'u':'ffffffff-0000-0001-0000-000000000000','price':-9999999999999999.99}")
                .is(201);
        rowan.post(ROWS, "{'u':'1-1-1-1-1','price':1}").isProblem(422, "invalid_row", "a UUID");
        assertThat(rowan.get(T + "/tree").text()).contains("[\"" + SOME_UUID + "\",1.50]");
        for (String format : List.of("csv", "tsv", "ndjson", "json", "xlsx")) {
            rowan.call("PUT", T + format, definition).is(201);
            rowan.post(
                            T + format + "/import",
                            rowan.get(ROWS + "?format=" + format).bytes())
                    .is(200);
            assertThat(rowan.get(T + format + "/rows").text())
                    .as(format)
                    .isEqualTo(rowan.get(ROWS).text());
        }
    }

    @Test
    void aNewTableGetsTheScaleThatItsFileNeeds() {
        String file = "id;price\n" + SOME_UUID + ";1.200,5 €\nffffffff-0000-0001-0000-000000000000;(3,25)\n";
        rowan.post(T + "/import?type.id=uuid&type.price=decimal", file)
                .is(200)
                .has("/table/columns/1/scale", 2)
                .has("/table/key/0", "id");
        rowan.get(ROWS + "?select=price&format=csv").is(200, "price\r\n1200.50\r\n-3.25");
    }

    @Test
    void rulesAndDefaultsHoldOnEveryWayOfWriting() {
        create(ID + ",{'name':'s','type':'text','enum':['new','paid'],'default':'new'},"
                        + "{'name':'f','type':'float','nullable':true,'min':-1.5,'max':2,'default':1}")
                .is(201);
        Map<String, Function<String, Answer>> ways = Map.of(
                "insert", members -> rowan.post(ROWS, "{'id':1" + members + "}"),
                "array", members -> rowan.post(ROWS, "[{'id':1" + members + "}]"),
                "merge", members -> rowan.post(ROWS + "?onConflict=merge", "{'id':1" + members + "}"),
                "put", members -> rowan.call("PUT", ROWS + "/1", "{'id':1" + members + "}"),
                "batch",
                        members -> rowan.post(
                                "/v1/batch", "{'operations':[{'op':'put','table':'t','row':{'id':1" + members + "}}]}"),
                "import", members -> rowan.post(T + "/import?format=ndjson", "{'id':1" + members + "}"));
        ways.forEach((way, write) -> {
            Stream.of(",'s':'lost'", ",'s':null", ",'f':-1.6", ",'f':2.1")
                    .forEach(bad -> write.apply(bad).isProblem(422, "invalid_row"));
            Map.of("", "1|new|1.0", ",'f':null", "1|new|null", ",'f':-1.5,'s':'paid'", "1|paid|-1.5")
                    .forEach((members, row) -> {
                        write.apply(members);
                        assertThat(rowan.db.rows("t")).as(way).containsExactly(row);
                        rowan.call("DELETE", ROWS + "/1", null).is(204);
                    });
        });
        rowan.post(T + "/import", "id,s,f\n1,,\n2,paid,2\n").is(200);
        rowan.post(T + "/import", "id,s,f\n3,\"\",\n").isProblem(422, "invalid_row", "one of");
        rowan.call("PATCH", ROWS + "?all=true", "{'s':'lost'}").isProblem(422, "invalid_row", "one of");
        rowan.post(ROWS + "?onConflict=merge", "{'id':2}").is(200);
        assertThat(rowan.db.rows("t")).containsExactly("1|new|null", "2|paid|2.0");
    }

    @Test
    void whatIsGeneratedOnceOutlivesEveryReplacement() {
        create(
                        ID
                                + ",{'name':'u','type':'uuid','generate':'uuid'},{'name':'made','type':'timestamp','generate':'created'},"
                                + "{'name':'seen','type':'timestamp','generate':'updated'},{'name':'parent','type':'integer','nullable':true}")
                .is(201);
        Answer first = rowan.call("PUT", ROWS + "/1", "{}").is(201);
        first.has("/seen", first.at("/made"));
        String linked =
                "{'operations':[{'op':'insert','table':'t','row':{}},{'op':'put','table':'t','row':{'id':1},'link':{'parent':0}}]}";
        List<Supplier<Answer>> writes = List.of(
                () -> rowan.call("PUT", ROWS + "/1", "{}"),
                () -> rowan.call("PATCH", ROWS + "/1", "{}"),
                () -> rowan.call("PATCH", ROWS + "?all=true&increment.parent=1", null),
                () -> rowan.post(ROWS + "?onConflict=merge", "{'id':1}"),
                () -> rowan.post(T + "/import?onConflict=replace", "id,u,seen\n1,,\n"),
                () -> rowan.post("/v1/batch", linked));
        for (Supplier<Answer> write : writes) {
            rowan.call("PATCH", ROWS + "/1", "{'seen':'2001-01-01T00:00:00Z'}").has("/seen", "2001-01-01T00:00:00Z");
            write.get().is(200);
            Answer row = rowan.get(ROWS + "/1").has("/u", first.at("/u")).has("/made", first.at("/made"));
            assertThat(row.at("/seen")).doesNotStartWith("2001");
        }
    }

    @Test
    void generatedKeysAscendAndAreToldToTheirSender() {
        create("{'name':'id','type':'uuid','generate':'uuid'},{'name':'parent','type':'uuid','nullable':true}")
                .is(201);
        String body = "[{'id':'" + SOME_UUID + "'}" + ",{}".repeat(50) + "]";
        Answer inserted = rowan.post(ROWS, body, "Idempotency-Key", "k").is(201);
        assertThat(inserted.json().get("keys").valueStream().map(JsonNode::asText))
                .hasSize(50)
                .isSubsetOf(rowan.get(ROWS).each("/rows", "id"))
                .doesNotContain(SOME_UUID)
                .isSorted();
        assertThat(rowan.post(ROWS, body, "Idempotency-Key", "k").text()).isEqualTo(inserted.text());
        Answer batch = rowan.post(
                        "/v1/batch",
                        "{'operations':[{'op':'insert','table':'t','row':{}},{'op':'insert','table':'t','link':{'parent':0}}]}")
                .is(200);
        rowan.get(ROWS + "/" + batch.at("/results/1/key/0")).has("/parent", batch.at("/results/0/key/0"));
        assertThat(rowan.post(T + "/import", "id,parent\n," + SOME_UUID + "\n")
                        .is(200)
                        .at("/notes"))
                .contains("new keys");
    }

    @Test
    void rowsThatArriveTogetherGetDifferentTimesForTheirKeys() {
        create("{'name':'id','type':'timestamp','generate':'created'}").is(201);

        rowan.post(ROWS, "[{}" + ",{}".repeat(19_999) + "]").is(201).has("/inserted", 20_000);
    }

    @Test
    void rowsThatTheirDefaultsMakeFarLargerThanTheBodyAreStoredOnce() {
        String text = "x".repeat(10_000);
        create(ID + ",{'name':'s','type':'text','default':'" + text + "'}").is(201);
        String insert = "{'op':'insert','table':'t','row':{}}";

        rowan.post(ROWS, "{}").is(201).has("/s", text);
        rowan.call("PUT", ROWS + "/2", "{}").is(201).has("/s", text);
        for (int repeat = 0; repeat < 2; repeat++) {
            rowan.post(ROWS, "[{}" + ",{}".repeat(29) + "]", "Idempotency-Key", "k")
                    .is(201)
                    .has("/keys/29", 32);
        }
        rowan.post("/v1/batch", "{'operations':[" + insert + ("," + insert).repeat(9) + "]}")
                .is(200);

        rowan.get(T + "/aggregate?distinct=s").has("/rows/0/count", 42).has("/rows/0/distinct/s", 1);
    }

    private Answer create(String columns) {
        return rowan.post("/v1/tables", "{'name':'t','key':['id'],'columns':[" + columns + "]}");
    }
}
