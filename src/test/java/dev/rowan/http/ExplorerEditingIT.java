package dev.rowan.http;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Adding, editing and deleting rows, one or many. */
class ExplorerEditingIT extends ExplorerFixture {
    @Test
    void addsEditsAndDeletesWithNullApartFromEmptyText() throws Exception {
        create("notes", NOTES, "");
        open("notes");
        browser.click("#add-row");
        submitDialog();
        browser.expectTexts("#rows .absent", "null");
        assertThat(get("/v1/tables/notes/rows/1")).isEqualTo("{\"id\":1,\"note\":null}");

        browser.click("[aria-label='Edit row 1']");
        browser.click("[aria-label='note is null']");
        submitDialog();
        browser.expectTexts("#rows .absent", "empty");
        assertThat(get("/v1/tables/notes/rows/1")).isEqualTo("{\"id\":1,\"note\":\"\"}");

        browser.click("#delete-row");
        submitDialog();
        browser.expectTexts(CELLS);
        assertThat(get("/v1/tables/notes/count")).isEqualTo("{\"count\":0}");
    }

    @Test
    void aNewRowGetsItsDefaultsAndARefusalPointsAtItsField() throws Exception {
        create(
                "filled",
                "'key':['id'],'columns':[{'name':'id','type':'uuid','generate':'uuid'},{'name':'name','type':'text','maxBytes':4},"
                        + "{'name':'state','type':'text','enum':['new','paid'],'default':'paid'},{'name':'n','type':'integer','nullable':true,'default':7}]",
                "");
        open("filled");
        browser.click("#add-row");
        browser.type(editor("name"), "Émile", Keys.ENTER);
        browser.expectPhrase("dialog .problem", "limit of 4");
        assertThat(browser.attributes("[aria-invalid]", "data-column")).containsExactly("name");
        browser.expectTexts(editor("state") + " option", "paid (the default)", "new", "paid");
        browser.type(editor("name"), "Bo", Keys.ENTER);
        browser.expectTexts(CELLS + ":not(.uuid)", "Bo", "paid", "7");
        browser.expectTexts("#details h2", "Row " + browser.texts(IDS_SHOWN).get(0));
    }

    @Test
    void neverOverwritesOrDeletesAConcurrentChange() throws Exception {
        create("raced", NOTES, "id,note\n1,first");
        open("raced");
        browser.click("[aria-label='Edit row 1']");
        browser.type(editor("note"), "mine");
        send("PATCH", "/v1/tables/raced/rows/1", "{'note':'theirs'}");
        submitDialog();
        browser.expectPhrase("dialog .problem", "Someone else changed this row");
        dismissDialog();

        browser.click(labelled("Open row 1"));
        browser.click("#delete-row");
        browser.expectTexts("dialog dd", "1", "theirs");
        send("PATCH", "/v1/tables/raced/rows/1", "{'note':'theirs again'}");
        submitDialog();
        browser.expectPhrase("dialog .problem", "Someone else changed this row");
        assertThat(get("/v1/tables/raced/rows/1")).contains("theirs again");
        dismissDialog();
        browser.expectTexts("dialog");
    }

    @Test
    void editsKeysOfSeveralColumnsAndKeysThatNoUrlCanCarry() throws Exception {
        create(
                "odd",
                "'key':['a','b'],'columns':[{'name':'a','type':'text'},{'name':'b','type':'text'},{'name':'n','type':'integer'},"
                        + "{'name':'at','type':'timestamp','generate':'updated'}]",
                "[{'a':'','b':'..','n':0},{'a':'\\u0000','b':'.','n':0},{'a':'a/b%','b':'?+ #','n':0}]");
        open("odd");
        for (int line = 1; line <= 3; line++) {
            String row = "#rows tbody tr:nth-child(" + line + ") ";
            browser.click(row + "[aria-label^=Edit]");
            browser.type(editor("n"), Integer.toString(line), Keys.ENTER);
            browser.expectTexts(row + ".number", Integer.toString(line));
        }
        String before = get("/v1/tables/odd/rows");
        browser.click("#rows [aria-label^=Edit]");
        finishDialog();
        browser.click("#rows [aria-label^=Edit]");
        browser.type(editor("n"), "9");
        assertThat(get("/v1/tables/odd/rows"))
                .as("opening a row, or saving it untouched, writes nothing")
                .isEqualTo(before);
        send("POST", "/v1/batch", "{'operations':[{'op':'patch','table':'odd','key':['','..'],'row':{'n':4}}]}");
        submitDialog();
        browser.expectPhrase("dialog .problem", "Someone else changed this row");
        dismissDialog();

        browser.click("#rows .open");
        browser.click("#delete-row");
        submitDialog();
        browser.expectTexts("#rows td.number", "2", "3");
        assertThat(get("/v1/tables/odd/rows?select=n")).contains("[{\"n\":2},{\"n\":3}]");
    }

    @Test
    void numbersStayExactAndTextKeepsItsLineEnds() throws Exception {
        String document = "{\"z\":18446744073709551617,\"1\":0.10000000000000000001}";
        create(
                "exact",
                "'key':['id'],'columns':[{'name':'id','type':'integer'},{'name':'doc','type':'json'},{'name':'text','type':'text'},"
                        + "{'name':'sum','type':'decimal','scale':2,'default':9999999999999999.99}]",
                "[{'id':-9223372036854775807,'doc':1,'text':'a\\r\\nb'}]");
        open("exact");
        browser.click("#add-row");
        browser.type(editor("id"), "9007199254740993");
        browser.type(editor("sum"), "-9007199254740993.1");
        browser.type(editor("doc"), document, Keys.ENTER);
        browser.expectTexts(
                CELLS,
                "-9223372036854775807",
                "1",
                "a\r\nb",
                "9999999999999999.99",
                "9007199254740993",
                document,
                "empty",
                "-9007199254740993.10");
        browser.expectTexts("#details pre", "{\n  \"z\": 18446744073709551617,\n  \"1\": 0.10000000000000000001\n}");
        assertThat(get("/v1/tables/exact/rows/9007199254740993")).contains(document);

        browser.click("[aria-label='Edit row -9223372036854775807']");
        browser.type(editor("doc"), "[9007199254740995]", Keys.ENTER);
        browser.expectPhrase(CELLS, "[9007199254740995]");
        assertThat(get("/v1/tables/exact/rows/-9223372036854775807")).contains("[9007199254740995]", "a\\r\\nb");
        browser.click("[aria-label='Edit row -9223372036854775807']");
        browser.type(editor("text"), "a\nc", Keys.ENTER);
        browser.expectPhrase(CELLS, "a\r\nc");

        browser.click(labelled("Select row 9007199254740993"));
        browser.click("#delete-selected");
        finishDialog();
        browser.expectTexts(IDS_SHOWN, "-9223372036854775807");
        browser.click("#tree-tab");
        browser.expectTexts("#tree .key", "-9223372036854775807");
    }

    @Test
    void aSelectionIsEditedAndDeletedByItsKeysOrByTheFilters() throws Exception {
        create(
                "many",
                NOTES,
                IntStream.rangeClosed(1, 9).mapToObj(i -> i + ",old").collect(joining("\n", "id,note\n", "")));
        open("many?where.id=gt.1&limit=4");
        browser.click(labelled("Select row 3"));
        browser.actions()
                .keyDown(Keys.SHIFT)
                .click(browser.find(labelled("Select row 5")))
                .keyUp(Keys.SHIFT)
                .perform();
        browser.click("#edit-selected");
        submitDialog();
        browser.expectPhrase("dialog .problem", "Tick a column");
        browser.type(editor("note"), "new", Keys.ENTER);
        browser.expectTexts("#rows td.text", "old", "new", "new", "new");

        browser.click("#select-page");
        browser.click("#select-matching");
        browser.click("#delete-selected");
        browser.expectTexts("dialog h2", "Delete all 8 matching rows?");
        submitDialog();
        browser.expectTexts("#rows-range", "0 matching rows");
        assertThat(get("/v1/tables/many/rows")).contains("[{\"id\":1,\"note\":\"old\"}]");
    }

    @Test
    void aSelectionIsDeletedThoughItCascadesIntoItselfByANewReference() throws Exception {
        create(
                "replies",
                "'key':['id'],'columns':[{'name':'id','type':'integer'},{'name':'to','type':'integer','nullable':true}]",
                "id,to\n1,\n2,1\n3,2\n4,");
        open("replies");
        send(
                "POST",
                "/v1/tables/replies/references",
                "{'name':'parent','columns':['to'],'table':'replies','onDelete':'cascade'}");
        browser.click("#select-page");
        browser.click("#delete-selected");
        browser.expectPhrase("dialog .warning", "are deleted too");
        submitDialog();
        browser.expectTexts("#toast", "Deleted 2 rows. 2 more went with them, or had gone already.");
        browser.expectTexts("#rows-range", "0 rows");
    }

    @Test
    void aRowIsAddedOnceDespiteALostReplyOrADoubleClick() throws Exception {
        create("unsure", NOTES, "");
        open("unsure");
        browser.click("#add-row");
        loseTheNextReply();
        submitDialog();
        browser.expectPhrase("dialog .problem", "the connection broke");
        finishDialog();
        browser.expectTexts("#details h2", "Row 1");

        browser.run("[1, 2].forEach(() => document.getElementById('add-row').click())");
        browser.expectTexts("dialog h2", "Add a row to unsure");
        browser.run("location.hash = '/users'");
        expectLoaded("users");
        finishDialog();
        assertThat(place()).as("the page that has come behind the dialog").isEqualTo("/users");
        assertThat(get("/v1/tables/unsure/count")).isEqualTo("{\"count\":2}");
    }

    @Test
    void textKeepsItsDirectionAndItsCharacters() throws Exception {
        String long199 = "x".repeat(199);
        create("turned", NOTES + ",'changes':{}", "id,note\n1,שלום\n2,\u202Eevil\n3," + long199 + "😀");
        open("turned");
        browser.expectTexts("#rows td.text", "שלום", "⟨U+202E⟩evil", long199 + "…");

        send("PATCH", "/v1/tables/turned/rows/1", "{'note':'עולם'}");
        browser.click("#changes-tab");
        assertThat(browser.find("#changes del").getRect().getX())
                .isLessThan(browser.find("#changes ins").getRect().getX());

        send("PATCH", "/v1/tables/turned/columns/note", "{'name':'\u202Eeton'}");
        browser.expectTexts("#filter-column option", "id", "⟨U+202E⟩eton");
        filter("\u202Eeton", "in", "עולם, 2");
        browser.expectTexts(".chip", "⟨U+202E⟩eton is one of עולם\u200E, 2");
    }

    @Test
    void namesAndTextNeverBecomeMarkupOrChangePlaces() throws Exception {
        String tags = "b, i, u";
        create(
                "markup",
                "'key':['<i>k</i>'],'changes':{},'columns':[{'name':'<i>k</i>','type':'text'},{'name':'__proto__','type':'text'},"
                        + "{'name':'2019','type':'text','default':'<b>d</b>'}]",
                "[{'<i>k</i>':'<b>x</b>','__proto__':'<u>p</u>','2019':'a\\\\\\',:]}'}]");
        open("markup?facet=__proto__&where.__proto__=prefix.%3Cu%3E");
        browser.expectTexts("#rows th .name", "<i>k</i>", "__proto__", "2019");
        browser.expectTexts(CELLS, "<b>x</b>", "<u>p</u>", "a\\\",:]}");
        browser.expectTexts("#facets .name", "<u>p</u>");
        browser.click("#rows .open");
        browser.click("#edit-row");
        browser.type(editor("__proto__"), "<u>q</u>");
        assertThat(browser.texts(tags)).isEmpty();
        submitDialog();
        browser.expectPhrase(CELLS, "<u>q</u>");
        assertThat(get("/v1/tables/markup/rows")).contains("\"__proto__\":\"<u>q</u>\"");

        for (List<String> page : List.of(
                List.of("chart?group=__proto__", "#figures", "<u>q</u>"),
                List.of("schema", "#columns", "<b>d</b>"),
                List.of("changes", "#changes", "<u>p</u> → <u>q</u>"),
                List.of("tree", "#tree", "<b>x</b>"))) {
            open("markup/" + page.get(0));
            browser.expectPhrase(page.get(1), page.get(2));
            assertThat(browser.texts(tags)).isEmpty();
        }
        browser.click("#tree .node");
        browser.expectPhrase("#page td", "<u>q</u>");
    }
}
