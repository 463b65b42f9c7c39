package dev.rowan.http;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rowan.http.exchange.Percent;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The picture of the tree, held against what the server says of it. */
class ExplorerTreeIT extends ExplorerFixture {
    private static final String ORDER_3 = "'tree':{'maxLeafRows':2,'maxInternalKeys':2},";
    private static final String IDS = "'key':['id'],'columns':[{'name':'id','type':'integer'}]";
    private static final String KEY = "#key-fields input";

    @Test
    void thePlaygroundIsDrawnAsTheServerHasIt() throws Exception {
        open("users");
        browser.click("#play");
        browser.expectPhrase("#totals", "height3");
        browser.find(".internal");
        JsonNode root = json("/v1/tables/playground/tree");
        assertThat(browser.attributes(".node", "data-page")).isEqualTo(root.findValuesAsText("page"));
        List<String> keys = new ArrayList<>();
        root.findValues("keys").forEach(node -> node.forEach(key -> keys.add(key.asText())));
        assertThat(browser.texts(".node .key")).isEqualTo(keys);
        assertThat(browser.texts(".share-full"))
                .isEqualTo(root.findValues("fill").stream()
                        .map(fill -> Math.round(fill.asDouble() * 100) + "%")
                        .toList());
        assertThat(browser.texts(".leaf-link")).hasSize(root.findValues("next").size() - 1);
    }

    @Test
    void tellsWhichPagesSplitBorrowedAndMerged() throws Exception {
        create("story", ORDER_3 + IDS, "id\n1\n2");
        open("story/tree");
        change("insert", 3);
        List<String> pages = browser.attributes(".node", "data-page");
        browser.expectPhrase("#story .split", "split into new pages " + pages.get(1) + " and " + pages.get(2));

        change("delete", 3);
        browser.expectPhrase("#story .borrow", "page " + pages.get(2) + " borrowed 1 key from page " + pages.get(1));
        browser.expectTexts(".flag", "lent", "borrowed");

        change("insert", 4);
        browser.expectPhrase("#story", "No page split, borrowed or merged");
        change("insert", 5);
        browser.expectPhrase("#story .split", "Leaf page " + pages.get(2) + " split");
        browser.expectTexts(".flag", "split", "new");

        change("delete", 4);
        change("delete", 2);
        browser.expectPhrase("#story .merge", "page " + pages.get(2) + " merged into page " + pages.get(1));
        change("delete", 1);
        browser.expectPhrase("#story .merge", "one level shorter");
        browser.expectTexts(".node .key", "5");
    }

    @Test
    void theStoryAgreesWithTheServersCountersAtEveryStep() throws Exception {
        create("churn", ORDER_3 + IDS, "");
        open("churn/tree");
        List<String> steps = browser.strings("""
                return (async () => {
                  const [{ Tree }, { survey, compare }] = await Promise.all(
                    ["tree", "reshape"].map((name) => import(`${location.origin}/assets/tree/${name}.js`)));
                  const table = await (await fetch("v1/tables/churn")).json();
                  const kinds = ["split", "borrow", "merge"];
                  const counters = async () => {
                    const text = await (await fetch("metrics")).text();
                    return kinds.map((kind) => [...text.matchAll(`kind="(?:leaf|internal)_${kind}.*} (.*)`)]
                      .reduce((sum, match) => sum + Number(match[1]), 0));
                  };
                  const steps = [];
                  let [tree, counted] = [await Tree.open(table), await counters()];
                  for (const [method, stride] of [["PUT", 7], ["DELETE", 11]]) {
                    for (let i = 1; i <= 24; i++) {
                      const key = [String((i * stride) % 24)];
                      const before = await survey(tree, key);
                      await fetch(`v1/tables/churn/rows/${key}`, { method, body: method === "PUT" ? "{}" : null });
                      tree = await Tree.open(table);
                      const events = compare(before, await survey(tree, key));
                      const told = kinds.map((kind) => events.filter((event) => event.kind === kind).length);
                      const now = await counters();
                      const real = now.map((count, kind) => count - counted[kind]);
                      steps.push(`${told}` === `${real}` ? events.map((event) => event.text).join(" ") : `WRONG ${method} ${key}`);
                      counted = now;
                    }
                  }
                  return steps;
                })();
                """);
        assertThat(steps).noneMatch(step -> step.startsWith("WRONG"));
        for (String verb : List.of("split", "borrowed", "merged")) {
            assertThat(steps).anyMatch(step -> step.matches(".*Internal page \\d+ " + verb + ".*"));
        }
    }

    @Test
    void aLookUpOrdersEveryTypeOfKeyAsTheServerDoes() throws Exception {
        create(
                "typed",
                ORDER_3
                        + "'key':['t','f','at','d','u'],'columns':[{'name':'t','type':'text'},{'name':'f','type':'float'},{'name':'at','type':'timestamp'},"
                        + "{'name':'d','type':'decimal','scale':1},{'name':'u','type':'uuid'}]",
                """
                t,f,at,d,u
                \uFFFD,1,2026-01-01T00:00:00Z,1.5,00000000-0000-0000-0000-000000000000
                \uD83C\uDF33,1,2026-01-01T00:00:00Z,1.5,00000000-0000-0000-0000-000000000000
                a,-2,2026-01-01T00:00:00Z,1.5,00000000-0000-0000-0000-000000000000
                a,9,2026-01-01T00:00:00Z,1.5,00000000-0000-0000-0000-000000000000
                a,10,2026-01-01T00:00:00Z,-10.5,00000000-0000-0000-0000-000000000000
                a,10,2026-01-01T00:00:00Z,-0.5,00000000-0000-0000-0000-000000000000
                a,10,2026-01-01T00:00:00Z,9.5,00000000-0000-0000-0000-000000000000
                a,10,2026-01-01T00:00:00Z,10.5,70000000-0000-0000-0000-000000000000
                a,10,2026-01-01T00:00:00Z,10.5,F0000000-0000-0000-0000-000000000000
                a,10,2026-01-01T00:00:00.000001Z,1.5,00000000-0000-0000-0000-000000000000
                """);
        open("typed/tree");
        JsonNode rows = json("/v1/tables/typed/rows").get("rows");
        assertThat(rows).hasSize(10);
        for (JsonNode row : rows) {
            List<String> key = row.valueStream().map(JsonNode::asText).toList();
            browser.run(
                    "location.hash = arguments[0]",
                    "#/typed/tree?key="
                            + Percent.encode(row.valueStream().toList().toString()));
            browser.expectPhrase("#story", "Found " + String.join(", ", key) + " in");
            expectPathOf("typed", key.stream().map(Percent::encode).collect(joining("/")));
        }
    }

    @Test
    void anIndexIsDrawnAndSearchedByItsOwnColumns() throws Exception {
        create(
                "people",
                ORDER_3
                        + "'key':['id'],'columns':[{'name':'id','type':'integer'},{'name':'town','type':'text','nullable':true}],"
                        + "'indexes':[{'name':'by_town','columns':['town']},{'name':'words','columns':['town'],'search':true}]",
                "id,town\n1,Rome\n2,Oslo\n3,\n4,Oslo");
        open("people/tree");
        browser.choose("#tree-choice", "by_town");
        browser.expectTexts(".leaf .key", "null, 3", "Oslo, 2", "Oslo, 4", "Rome, 1");
        browser.type(KEY, "Oslo");
        browser.click("#delete-key");
        submitDialog();
        browser.expectPhrase("#story", "Deleted Oslo, 2");
        browser.expectTexts("#key-form[aria-busy]");
        browser.type(KEY, "Oslo", Keys.ENTER);
        browser.expectTexts(".marked", "Oslo, 4");

        browser.choose("#tree-choice", "words");
        browser.expectTexts(".leaf .key", "oslo, 4", "rome, 1");
        browser.type(KEY, "rome", Keys.ENTER);
        browser.expectTexts(".marked", "rome, 1");
        browser.expectTexts("#key-form button", "Look up");
    }

    @Test
    void aRowLeadsToItsPlaceWhereAnEditAndAFilledInKeyAreNarrated() throws Exception {
        create(
                "placed",
                ORDER_3
                        + "'key':['id'],'columns':[{'name':'id','type':'integer'},{'name':'town','type':'text','default':'Aix'}],"
                        + "'indexes':[{'name':'by_town','columns':['town']}]",
                "id,town\n1,Bern\n2,Oslo\n3,Rome");
        open("placed?row=[2]");
        browser.click("#locate a:last-child");
        browser.expectTexts(".marked", "Oslo, 2");
        browser.click("#edit-key");
        browser.type(editor("town"), "Graz", Keys.ENTER);
        browser.expectPhrase("#story .update", "Updated Graz, 2");
        browser.expectTexts("#key-form[aria-busy]");

        browser.type(KEY, "");
        browser.click("#insert-key");
        submitDialog();
        browser.expectPhrase("#story .insert", "Inserted Aix, 4");
        browser.expectPhrase(
                "#story .split",
                "Leaf page " + browser.attributes(".leaf", "data-page").get(0) + " split");
        browser.expectTexts("#key-form[aria-busy]");

        // This builds the index anew, under another root.
        send("PATCH", "/v1/tables/placed/columns/town", "{'nullable':true}");
        browser.type(KEY, "Rome", Keys.ENTER);
        browser.expectTexts(".marked", "Rome, 3");
        browser.expectTexts("#key-form[aria-busy]");
        send("DELETE", "/v1/tables/placed/indexes/by_town", null);
        browser.click("#delete-key");
        browser.expectTexts("#tree-problem", "placed has no index by_town now.");
    }

    @Test
    void aLargeTreeIsLoadedOnDemand() throws Exception {
        create(
                "large",
                "'tree':{'maxLeafRows':40,'maxInternalKeys':40}," + IDS,
                IntStream.rangeClosed(1, 10_000).mapToObj(Integer::toString).collect(joining("\n", "id\n", "")));
        open("large/tree");
        assertThat(browser.strings("return performance.getEntriesByType('resource').map(each => each.name)"))
                .filteredOn(url -> url.contains("/large/tree"))
                .hasSizeBetween(3, 10)
                .allMatch(url -> url.endsWith("depth=1"));

        JsonNode children = json("/v1/tables/large/tree?depth=1").get("childPages");
        browser.click(".stub.all");
        browser.find("[data-control=close-" + children.get(1) + "]");
        browser.click("#zoom-fit");
        browser.click(
                ".stub.after[data-owner='" + json("/v1/tables/large/metadata").get("rootPage") + "']");
        browser.find("[data-page='" + children.get(4) + "']");

        browser.type(KEY, "4321", Keys.ENTER);
        browser.expectTexts(".marked", "4321");
        browser.expectTexts("#key-form[aria-busy]");
        expectPathOf("large", "4321");
        assertThat(browser.texts(".node")).hasSize(9);

        browser.type(KEY, "99999", Keys.ENTER);
        browser.expectPhrase("#story", "99999 is absent");
        expectPathOf("large", "99999");
        browser.expectTexts("#key-form[aria-busy]");
        browser.type(KEY, "many", Keys.ENTER);
        browser.expectTexts("#tree-problem", "id must be a whole number.");
    }

    @Test
    void aClickDecodesAPageAndADragOnlyPans() throws Exception {
        create("pages", ORDER_3 + IDS, "id\n1\n2\n3");
        open("pages/tree");
        List<String> leaves = browser.attributes(".leaf", "data-page");
        int left = browser.find(".leaf").getRect().getX();
        browser.actions()
                .clickAndHold(browser.find(".leaf"))
                .moveByOffset(20, 0)
                .moveByOffset(30, 0)
                .release()
                .perform();
        assertThat(browser.find(".leaf").getRect().getX()).isBetween(left + 49, left + 51);
        assertThat(browser.find("#page").isDisplayed()).isFalse();

        int width = browser.find(".leaf").getRect().getWidth();
        browser.click("#zoom-in");
        assertThat(browser.find(".leaf").getRect().getWidth()).isGreaterThan(width);

        browser.click(".leaf");
        browser.expectTexts("#page h3", "Page " + leaves.get(0));
        browser.expectTexts("#page td:last-child", "{\"id\":1}", "{\"id\":2}");
        browser.click("#page dd button");
        browser.expectTexts("#page h3", "Page " + leaves.get(1));
    }

    private static void change(String verb, int key) {
        browser.type(KEY, Integer.toString(key));
        browser.click("#" + verb + "-key");
        browser.expectPhrase("#story ." + verb, "ed " + key + " ");
        browser.expectTexts("#key-form[aria-busy]");
    }

    private static void expectPathOf(String table, String key) throws Exception {
        List<String> path = new ArrayList<>();
        json("/v1/tables/" + table + "/locate/" + key).get("path").forEach(page -> path.add(page.asText()));
        assertThat(browser.attributes(".node.on-path", "data-page")).isEqualTo(path);
    }

    private static JsonNode json(String path) throws Exception {
        return new ObjectMapper().readTree(get(path));
    }
}
