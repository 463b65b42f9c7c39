package dev.rowan.http.route;

import static dev.rowan.http.Actor.grant;
import static org.assertj.core.api.Assertions.assertThat;

import com.atlassian.oai.validator.OpenApiInteractionValidator;
import com.atlassian.oai.validator.model.Request;
import com.atlassian.oai.validator.model.SimpleResponse;
import com.atlassian.oai.validator.report.LevelResolverFactory;
import com.fasterxml.jackson.databind.JsonNode;
import dev.rowan.http.Actor;
import dev.rowan.http.Answer;
import dev.rowan.http.TestServer;
import io.swagger.v3.parser.OpenAPIV3Parser;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SpecRouteTest {
    private static final String SPEC = "/v1/openapi.json";
    private static final String SCHEMAS = "/components/schemas/";
    private static final String ODD = "a/b {c} */ \"é\" <i>";

    @RegisterExtension
    final TestServer rowan = Actor.server();

    private Actor root;

    @BeforeEach
    void createTables() {
        root = Actor.root(rowan);
        root.table("patrons");
        root.post("/v1/tables", """
                        {'name':'loans','key':['shelf','day'],'columns':[
                          {'name':'shelf','type':'text','maxBytes':9},{'name':'day','type':'date'},
                          {'name':'patron_id','type':'integer','nullable':true},
                          {'name':'fee','type':'decimal','precision':6,'scale':2,'min':0.5},
                          {'name':'state','type':'text','enum':['out','back'],'default':'out'},
                          {'name':'weight','type':'float','nullable':true},{'name':'late','type':'boolean'},
                          {'name':'tag','type':'uuid','generate':'uuid'},
                          {'name':'updated','type':'timestamp','generate':'updated'},
                          {'name':'extra','type':'json','nullable':true}],
                         'references':[{'name':'borrower','columns':['patron_id'],'table':'patrons'}]}""").is(201);
    }

    @Test
    void aTableHasTheTypesOfItsColumns() {
        Answer spec = spec(root);
        String row = SCHEMAS + "loans.Row/properties/";
        spec.has(row + "day", "{'type':'string','format':'date'}")
                .has(row + "patron_id", "{'type':'integer','format':'int64','nullable':true}")
                .has(row + "state/enum", "['out','back']")
                .has(row + "tag/format", "uuid")
                .has(row + "borrower/allOf/0/$ref", "#" + SCHEMAS + "patrons.Row")
                .has(SCHEMAS + "patrons.Row/properties/loans/type", "array")
                .has(SCHEMAS + "loans.Draft/properties/fee/minimum", "0.5")
                .has(SCHEMAS + "loans.Draft/required", "['shelf','day','fee','late']")
                .has(SCHEMAS + "loans.Replacement/required", "['fee','late']")
                .has(SCHEMAS + "patrons.Draft/required", "['owner']");
        assertThat(parameters(spec, "/v1/tables/loans/rows/{shelf}/{day}", "patch"))
                .contains("shelf", "day", "where.fee", "increment.fee", "related.borrower.owner")
                .doesNotContain("increment.state");
    }

    @Test
    void repliesAreAsItSays() {
        OpenApiInteractionValidator validator = OpenApiInteractionValidator.createForInlineApiSpecification(
                        spec(root).text())
                .withLevelResolver(LevelResolverFactory.withAdditionalPropertiesIgnored())
                .build();
        String loan = "{'shelf':'%s','day':'2026-01-31','fee':2.5,'late':true,'patron_id':%s,'extra':%s}";
        for (String call : List.of(
                "POST patrons/rows [{'owner':'ann'}]",
                "POST loans/rows " + loan.formatted("a", 1, "[1]"),
                "POST loans/rows [" + loan.formatted("b", null, null) + "]",
                "GET loans/rows/a/2026-01-31",
                "GET loans/rows?total=true&limit=1",
                "GET loans/count",
                "GET loans/aggregate?group=borrower.owner&sum=fee&avg=weight&min=updated&distinct=tag",
                "POST patrons/query {'embed':['loans']}",
                "PATCH loans/rows?all=true&limit=2&returning=true {'state':'back'}",
                "DELETE loans/rows?all=true&limit=2&returning=true")) {
            String[] words = call.split(" ", 3);
            Answer answer = root.call(words[0], "/v1/tables/" + words[1], words.length > 2 ? words[2] : null);
            assertThat(answer.response().statusCode()).as(answer.text()).isIn(200, 201);
            SimpleResponse reply = SimpleResponse.Builder.status(
                            answer.response().statusCode())
                    .withContentType("application/json")
                    .withBody(answer.bytes())
                    .build();
            String path = "/v1/tables/" + words[1].replaceFirst("\\?.*", "");
            assertThat(validator
                            .validateResponse(path, Request.Method.valueOf(words[0]), reply)
                            .getMessages())
                    .as(call)
                    .isEmpty();
        }
    }

    @Test
    void theServerTakesEveryNameThatItOffers() {
        root.post("/v1/tables/loans/columns", "{'name':'" + ODD.replace("\"", "\\\"") + "','type':'float','default':1}")
                .is(201);
        Answer spec = spec(root);
        assertThat(parameters(spec, "/v1/tables/loans/rows", "get")).contains("where." + ODD);
        for (String path : List.of("/v1/tables/loans/rows", "/v1/tables/loans/aggregate")) {
            for (JsonNode parameter : spec.json().get("paths").get(path).at("/get/parameters")) {
                String name = parameter.get("name").asText();
                List<String> values = parameter.at("/schema/$ref").asText().endsWith("Filters")
                        ? List.of("is.null")
                        : parameter
                                .at("/schema/items/enum")
                                .valueStream()
                                .map(JsonNode::asText)
                                .toList();
                for (String value : values) {
                    String result = name.equals("sort") ? value : name.replaceFirst("^having\\.", "");
                    String grouped = result.startsWith("group.") ? "&group=" + encode(result.substring(6)) : "";
                    root.get(path + "?" + encode(name) + "=" + encode(value) + grouped)
                            .is(200);
                }
            }
        }
    }

    @Test
    void itFollowsTheTablesAndAKeyOfAnyName() {
        root.call("PATCH", "/v1/tables/loans/columns/day", "{'name':'{table}/x'}")
                .is(200);
        root.call("PATCH", "/v1/tables/loans", "{'name':'lent'}").is(200);
        Answer spec = spec(root);
        assertThat(paths(spec))
                .contains("/v1/tables/lent/rows/{key1}/{key2}")
                .noneMatch(path -> path.contains("loans"));
        spec.has(SCHEMAS + "lent.Draft/required/1", "{table}/x");
    }

    @Test
    void namesStayApartWhenAGeneratorRespellsThem() {
        Stream.of("Users", "users2", "_users", "user", "user_group", "_2026", "_", "table")
                .forEach(root::table);
        Answer spec = spec(root);
        JsonNode schemas = spec.json().at("/components/schemas");
        assertThat(names(schemas)).contains("users.Row", "users2.Row", "Users_3.Row", "table_2026.Row");
        assertThat(respelt(names(schemas))).doesNotHaveDuplicates();
        assertThat(respelt(spec.json().findValuesAsText("operationId"))).doesNotHaveDuplicates();
        spec.has("/paths/~1v1~1tables~1_2026~1rows/get/tags", "['table_2026']");
        assertThat(names(schemas.at("/loans.Values/properties"))).contains("borrower.id", "borrower.owner");

        root.call("PATCH", "/v1/tables/loans/columns/patron_id", "{'name':'borrowerId'}")
                .is(200);
        assertThat(names(spec(root).json().at(SCHEMAS + "loans.Values/properties")))
                .contains("borrowerId", "borrower.owner")
                .doesNotContain("borrower.id");
    }

    @Test
    void noObjectOrUnionIsLeftForAGeneratorToName() {
        root.table("fines", "'references':[{'name':'patron','columns':['n'],'table':'patrons'}]");
        JsonNode schemas = spec(root).json().at("/components/schemas");
        assertThat(names(schemas)).contains("patrons.Where", "loans.Increments");
        for (String name : names(schemas)) {
            if (name.contains(".")) {
                assertThat(name).matches("\\w+\\.[A-Z][a-z]+");
                assertThat(schemas.get(name).valueStream())
                        .as(name)
                        .flatMap(inner -> Stream.of("properties", "oneOf", "anyOf")
                                .flatMap(keyword -> inner.findValues(keyword).stream())
                                .toList())
                        .isEmpty();
            }
        }
    }

    @Test
    void aBooleanInAPathIsSpeltOut() {
        root.post("/v1/tables", "{'name':'sides','key':['up'],'columns':[{'name':'up','type':'boolean'}]}")
                .is(201);
        spec(root).has("/paths/~1v1~1tables~1sides~1rows~1{up}/get/parameters/0/schema/enum", "['true','false']");
    }

    @Test
    void theWaysThroughRelationsAreBounded() {
        String references = IntStream.range(0, 8)
                .mapToObj(n -> "{'name':'up%d','inverse':'down%d','columns':['n'],'table':'web'}".formatted(n, n))
                .collect(Collectors.joining(","));
        root.table("web", "'references':[" + references + "]");
        JsonNode embeds = root.get(SPEC).is(200).json().at(SCHEMAS + "web.Embed/oneOf/0/enum");
        assertThat(embeds.valueStream().map(JsonNode::asText)).hasSize(1_000).contains("up7", "down7.up7");
    }

    @Test
    void itShowsOnlyWhatIsGranted() {
        Answer reader = spec(root.key(grant("patrons", "read")));
        assertThat(reader.text()).doesNotContain("loans", "borrower", "users", "patrons.Draft", "patrons.Operation");
        assertThat(paths(reader))
                .contains("/v1/tables/patrons/query", "/v1/tables/{table}/count")
                .doesNotContain("/v1/keys", "/v1/backup", "/v1/batch", "/v1/tables/patrons/import");
        assertThat(methods(reader, "/v1/tables/patrons/rows")).containsExactly("get");

        Answer writer = spec(root.key(grant("patrons", "insert delete", "'owner':'ann'"), grant("loans", "read")));
        assertThat(writer.text()).doesNotContain("borrower", "patrons.Condition", "patrons.Replacement");
        assertThat(methods(writer, "/v1/tables/patrons/rows")).containsExactly("post", "delete");
        assertThat(parameters(writer, "/v1/tables/patrons/rows", "delete")).noneMatch(name -> name.contains("where"));
        writer.has(SCHEMAS + "patrons.Draft/required", "")
                .has(SCHEMAS + "patrons.Row/required", "['id']")
                .has(SCHEMAS + "patrons.Operation/properties/op/enum", "['insert','delete']");

        assertThat(methods(spec(root.holding(Actor.READER)), "/v1/tables/loans/rows"))
                .containsExactly("get");
        assertThat(spec(root.key()).text()).doesNotContain("loans", "patrons");
    }

    /** It must be sound OpenAPI, with no reference that leads nowhere. */
    private static Answer spec(Actor caller) {
        Answer spec = caller.get(SPEC).is(200);
        assertThat(new OpenAPIV3Parser().readContents(spec.text()).getMessages())
                .isEmpty();
        JsonNode json = spec.json();
        assertThat(json.findValuesAsText("$ref"))
                .noneMatch(ref -> json.at(ref.substring(1)).isMissingNode());
        return spec;
    }

    private static List<String> paths(Answer spec) {
        return names(spec.json().get("paths"));
    }

    private static List<String> methods(Answer spec, String path) {
        return names(spec.json().get("paths").get(path));
    }

    private static List<String> parameters(Answer spec, String path, String method) {
        return spec.each("/paths/" + path.replace("/", "~1") + "/" + method + "/parameters", "name");
    }

    private static List<String> names(JsonNode object) {
        return object.propertyStream().map(Map.Entry::getKey).toList();
    }

    private static List<String> respelt(List<String> names) {
        return names.stream()
                .map(name -> name.replaceAll("[._-]", "").toLowerCase(Locale.ROOT))
                .toList();
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, StandardCharsets.UTF_8);
    }
}
