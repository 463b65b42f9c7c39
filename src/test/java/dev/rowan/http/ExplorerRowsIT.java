package dev.rowan.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Finding rows: the URL, filters, facets, links and live updates. */
class ExplorerRowsIT extends ExplorerFixture {
    @Test
    void theWholeViewIsInTheUrlAndBackUndoesEachStep() throws Exception {
        create(
                "paged",
                NOTES,
                IntStream.rangeClosed(1, 7).mapToObj(i -> i + ",a+b&" + i % 2).collect(joining("\n", "id,note\n", "")));
        open("paged?limit=2");
        browser.click("#rows .sort");
        browser.expectTexts(IDS_SHOWN, "7", "6");
        browser.click("#next-rows");
        browser.expectTexts(IDS_SHOWN, "5", "4");
        browser.click("#next-rows");
        browser.expectTexts("#rows-range", "5–6 of 7 rows");
        browser.click("#next-rows");
        browser.expectTexts(IDS_SHOWN, "1");

        load(place().substring(1));
        browser.expectTexts("#rows-range", "7–7 of 7 rows");
        browser.click("#previous-rows");
        browser.expectTexts(IDS_SHOWN, "3", "2");
        filter("note", "prefix", "a+b&0");
        browser.expectTexts("#rows-range", "1–2 of 3 matching rows");
        browser.click("#schema-tab");
        browser.find("#columns");
        browser.click("#rows-tab");
        browser.expectTexts(IDS_SHOWN, "6", "4");
        assertThat(place()).isEqualTo("/paged?where.note=prefix.a%2Bb%260&limit=2&sort=id&order=desc");

        browser.run("history.go(-3)");
        browser.expectTexts(IDS_SHOWN, "3", "2");
        browser.expectTexts(".chip");
        browser.back();
        browser.expectTexts(IDS_SHOWN, "1");

        open("paged?sort=note");
        browser.actions()
                .keyDown(Keys.SHIFT)
                .click(browser.find("#rows .sort"))
                .keyUp(Keys.SHIFT)
                .perform();
        browser.expectTexts("#rows sup", "2", "1");
        assertThat(place()).isEqualTo("/paged?sort=note&sort=id&order=asc&order=asc");
    }

    @Test
    void aListFindsEachOfItsValuesAndTheBoxClears() throws Exception {
        create("states", NOTES, "id,note\n1,WA\n2,OR\n3,CA\n4,\"Washington, DC\"\n5,Café");
        open("states");
        browser.type("#filter-value", "seven", Keys.ENTER);
        browser.expectTexts("#filter-problem", "id must be a whole number.");
        assertThat(valueOf("#filter-value")).isEqualTo("seven");

        filter("note", "in", "WA,OR");
        browser.expectTexts(IDS_SHOWN, "1", "2");
        assertThat(valueOf("#filter-value")).isEmpty();
        browser.type("#filter-value", "CA, \"Washington, DC\"", Keys.ENTER);
        browser.expectTexts(IDS_SHOWN, "3", "4");
        browser.expectTexts(".chip", "note is one of CA, \"Washington, DC\"");
        browser.click(".chip");
        browser.expectTexts("#rows-range", "5 rows");

        browser.type("#search", "cafe");
        expectSearch("cafe");
        browser.expectTexts(IDS_SHOWN, "5");
        browser.back();
        browser.expectTexts("#rows-range", "5 rows");
        assertThat(valueOf("#search")).isEmpty();

        send("PATCH", "/v1/tables/states/columns/note", "{'name':'state'}");
        filter("id", "eq", "2");
        browser.expectTexts(CELLS, "2", "OR");

        open("states?where.nope=eq.1");
        browser.expectPhrase("#problem", "no column 'nope'");
        browser.expectTexts(IDS_SHOWN);
        browser.click(".chip");
        browser.expectTexts("#rows-range", "5 rows");
    }

    @Test
    void facetsCountAndFilterAndCurlGetsTheSameRows() throws Exception {
        List<String> notes = List.of("it's", "it's", "it's", "it's", "it's", "[a], $b", "[a], $b", "[a], $b", "");
        create("kinds", NOTES, "");
        send(
                "POST",
                "/v1/tables/kinds/import",
                IntStream.range(0, 9)
                        .mapToObj(i -> "{'id':" + i + ",'note':"
                                + (i == 8 ? "null" : "'" + notes.get(i).replace("'", "\\u0027") + "'") + "}")
                        .collect(joining("\n")));
        open("kinds?where.id=gt.0");
        browser.expectTexts(".facet-value", "it's4", "[a], $b3", "null1");
        browser.click(".facet-value:nth-of-type(3) input");
        browser.expectTexts(IDS_SHOWN, "8");
        browser.click(".facet-value:nth-of-type(2) input");
        browser.expectTexts(IDS_SHOWN, "5", "6", "7");
        browser.click(".facet-value:nth-of-type(1) input");
        browser.expectTexts("#rows-range", "7 matching rows");
        browser.expectTexts(".facet-value:has(:checked)", "it's4", "[a], $b3");

        browser.click("#choose-columns");
        browser.click(labelled("Show note"));
        browser.expectTexts("#rows th .name", "id");
        browser.click(labelled("Facet by note"));
        browser.expectTexts("#facets h3");
        browser.click("#curl");
        browser.click("#search");
        browser.run(
                "addEventListener('paste', (event) => { window.pasted = event.clipboardData.getData('text'); event.preventDefault(); }, { once: true })");
        browser.actions()
                .keyDown(Keys.CONTROL)
                .sendKeys("v")
                .keyUp(Keys.CONTROL)
                .perform();
        Eventually.holds("the command is pasted", () -> browser.run("return window.pasted") != null);
        ProcessBuilder shell = new ProcessBuilder("sh", "-c", (String) browser.run("return pasted"));
        shell.environment().put("no_proxy", "*");
        assertThat(new String(shell.start().getInputStream().readAllBytes(), UTF_8))
                .startsWith(IntStream.rangeClosed(1, 7)
                        .mapToObj(id -> "{\"id\":" + id + "}")
                        .collect(joining(",", "{\"rows\":[", "]")));
    }

    @Test
    void referencesAreFollowedBothWaysAndACascadeIsWarnedOf() throws Exception {
        create("owners", NOTES, "id,note\n9007199254740993,Ada\n2,Bo");
        create(
                "pets",
                "'key':['id'],'columns':[{'name':'id','type':'integer'},{'name':'owner_id','type':'integer','nullable':true}],"
                        + "'references':[{'name':'owner','columns':['owner_id'],'table':'owners','onDelete':'cascade'}]",
                "id,owner_id\n1,9007199254740993\n2,\n3,9007199254740993\n4,2");
        open("pets?facet=owner_id");
        browser.expectTexts("#rows .reference", "9007199254740993 Ada", "9007199254740993 Ada", "2 Bo");
        browser.expectTexts(".facet-value:first-of-type", "Ada2");
        browser.click(labelled("Edit row 2"));
        browser.type(editor("owner_id"), "bo");
        browser.expectTexts("dialog datalist option[value='2']:only-child", "Bo");
        dismissDialog();

        browser.click("#rows .reference");
        browser.expectTexts("#details dd", "9007199254740993", "Ada", "2 rows");
        browser.click("#delete-row");
        browser.expectTexts("dialog .warning", "Rows of pets that refer to a deleted row of owners are deleted too.");
        dismissDialog();
        browser.click("#details dd a");
        browser.expectTexts(IDS_SHOWN, "1", "3");
    }

    @Test
    void othersWritesShowInTheRowsAndTheChangesAsTheyHappen() throws Throwable {
        create("watched", NOTES, "id,note\n1,a\n2,b");
        open("watched");
        browser.click("#live button");
        finishDialog();
        browser.expectTexts("#live", "Live");
        browser.click(labelled("Select row 2"));
        send("PATCH", "/v1/tables/watched/rows/1", "{'note':'theirs'}");
        browser.expectTexts(CELLS, "1", "theirs", "2", "b");
        browser.blocking("*/watched/rows*", () -> {
            send("POST", "/v1/tables/watched/rows", "{'id':0}");
            browser.expectTexts("#live", "Reconnecting");
        });
        browser.expectTexts(IDS_SHOWN, "0", "1", "2");
        assertThat(browser.attributes("#rows :checked:focus", "aria-label")).containsExactly("Select row 2");
        send("POST", "/v1/tables/watched/columns", "{'name':'more','type':'date','nullable':true}");
        browser.expectTexts("#rows th .name", "id", "note", "more");

        browser.click("#changes-tab");
        browser.expectTexts("#changes .badge", "reset", "insert", "update");
        send("DELETE", "/v1/tables/watched/rows/2", null);
        browser.expectTexts("#changes .badge", "delete", "reset", "insert", "update");
        browser.expectTexts("#changes tr:last-child .pair", "note a → theirs");
        load(place().substring(1));
        browser.expectTexts("#change-count", "4 changes");
        filter("id", "eq", "1");
        browser.expectTexts("#changes .badge", "reset", "update");
        send("PATCH", "/v1/tables/watched", "{'changes':null}");
        browser.expectTexts(".notice h2", "watched does not record its changes");
    }

    @Test
    void whatWasReadUnderOtherFiltersNeverPassesForThese() throws Throwable {
        create("outage", NOTES + ",'changes':{}", "id,note\n1,a\n2,b");
        open("outage?facet=note");
        browser.blocking("*/outage/aggregate*", () -> {
            filter("id", "lt", "2");
            browser.expectTexts("#live", "Stopped");
            browser.expectTexts(CELLS + ", .facet-value", "1", "a");
        });

        open("outage?facet=note&live=off");
        browser.blocking("*/outage/rows*", () -> {
            filter("id", "eq", "1");
            browser.expectPhrase("#problem", "could not be reached");
            browser.expectTexts(CELLS + ", .facet-value, #rows-range");
        });

        send("PATCH", "/v1/tables/outage/rows?all=true", "{'note':'c'}");
        browser.click("#changes-tab");
        browser.expectTexts("#changes a", "2", "1");
        browser.click(".live");
        browser.expectTexts(".live", "Paused");
        filter("id", "eq", "1");
        browser.expectTexts("#changes a", "1");
        browser.blocking("*/v1/changes*", () -> {
            browser.click(".chip");
            browser.expectTexts(".live", "Stopped");
        });
    }

    private static String valueOf(String field) {
        return browser.find(field).getDomProperty("value");
    }
}
