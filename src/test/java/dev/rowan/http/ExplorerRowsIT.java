package dev.rowan.http;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Tables, rows and imports, through the page. */
class ExplorerRowsIT extends ExplorerFixture {
    private static final String NOTES =
            "'key':['id'],'columns':[{'name':'id','type':'integer'},{'name':'note','type':'text','nullable':true}]";
    private static final String CELLS = "#rows td:not(.actions)";
    private static final String FIRST_COLUMN = "#rows td:first-child";

    @Test
    void createsPicksAndDropsATable() throws Exception {
        open("users");
        browser.click("#new-table");
        browser.type("dialog [name=table]", "made");
        browser.type(".column-line:last-child > input", "title");
        browser.click(".column-line:last-child [name=nullable]");
        submitDialog();
        browser.expectTexts("#table-name", "made");
        assertThat(get("/v1/tables/made")).contains("{\"name\":\"title\",\"type\":\"text\",\"nullable\":true}");

        browser.click("#drop-table");
        submitDialog();
        browser.expectTexts("nav a[href='#/made']");
        assertThat(server.call("GET", "/v1/tables/made", null).statusCode()).isEqualTo(404);

        browser.click("nav a[href='#/users']");
        browser.expectTexts("#rows th .name", "id", "username", "email");
    }

    @Test
    void pagesSortsAndFilters() throws Exception {
        create(
                "paged",
                NOTES,
                IntStream.rangeClosed(1, 27).mapToObj(i -> i + ",a+b&" + i).collect(joining("\n", "id,note\n", "")));
        open("paged");
        browser.click("#next-rows");
        browser.expectTexts(FIRST_COLUMN, "26", "27");
        browser.expectTexts("#rows-range", "26–27 of 27 rows");
        browser.click("#previous-rows");
        browser.expectTexts("#rows-range", "1–25 of 27 rows");

        browser.type("#filter-value", "seven", Keys.ENTER);
        browser.expectPhrase("#rows-problem", "'id' must be a whole number");
        browser.choose("#filter-column", "note");
        browser.choose("#filter-operator", "prefix");
        browser.type("#filter-value", "a+b&27", Keys.ENTER);
        browser.expectTexts(FIRST_COLUMN, "27");
        browser.click(".chip");
        browser.expectTexts("#rows-range", "1–25 of 27 rows");

        browser.click("#rows .sort");
        browser.expectTexts("#rows tr:first-child td:first-child", "27");
    }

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

        browser.click("[aria-label='Delete row 1']");
        submitDialog();
        browser.expectTexts(CELLS);
        assertThat(get("/v1/tables/notes/count")).isEqualTo("{\"count\":0}");
    }

    @Test
    void aRefusedRowShowsTheServersWordsAtItsField() {
        open("users");
        browser.click("#add-row");
        browser.type(editor("username"), "x".repeat(33), Keys.ENTER);
        browser.expectPhrase("dialog .problem", "32");
        assertThat(browser.attributes("[aria-invalid]", "data-column")).containsExactly("username");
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
        browser.click("dialog footer [type=button]");

        browser.click("[aria-label='Delete row 1']");
        browser.expectTexts("dialog dd", "1", "theirs");
        send("PATCH", "/v1/tables/raced/rows/1", "{'note':'theirs again'}");
        submitDialog();
        browser.expectPhrase("dialog .problem", "Someone else changed this row");
        assertThat(get("/v1/tables/raced/rows/1")).contains("theirs again");
    }

    @Test
    void editsKeysOfSeveralColumnsAndKeysThatNoUrlCanCarry() throws Exception {
        create(
                "odd",
                "'key':['a','b'],'columns':[{'name':'a','type':'text'},{'name':'b','type':'text'},{'name':'n','type':'integer'}]",
                "[{'a':'','b':'..','n':0},{'a':'\\u0000','b':'.','n':0},{'a':'a/b%','b':'?+ #','n':0}]");
        open("odd");
        for (int line = 1; line <= 3; line++) {
            String row = "#rows tbody tr:nth-child(" + line + ") ";
            browser.click(row + "[aria-label^=Edit]");
            browser.type(editor("n"), Integer.toString(line), Keys.ENTER);
            browser.expectTexts(row + ".number", Integer.toString(line));
        }
        browser.click("#rows [aria-label^=Edit]");
        browser.type(editor("n"), "9");
        send("POST", "/v1/batch", "{'operations':[{'op':'patch','table':'odd','key':['','..'],'row':{'n':4}}]}");
        submitDialog();
        browser.expectPhrase("dialog .problem", "Someone else changed this row");
        browser.click("dialog footer [type=button]");

        browser.click("#rows [aria-label^=Delete]");
        submitDialog();
        browser.expectTexts("#rows td.number", "2", "3");
        assertThat(get("/v1/tables/odd/rows?select=n")).contains("[{\"n\":2},{\"n\":3}]");
    }

    @Test
    void numbersStayExactAndUntouchedTextKeepsItsLineEnds() throws Exception {
        String document = "{\"z\":18446744073709551617,\"1\":0.10000000000000000001}";
        create(
                "exact",
                "'key':['id'],'columns':[{'name':'id','type':'integer'},{'name':'doc','type':'json'},{'name':'text','type':'text'}]",
                "[{'id':-9223372036854775807,'doc':1,'text':'a\\r\\nb'}]");
        open("exact");
        browser.click("#add-row");
        browser.type(editor("id"), "9007199254740993");
        browser.type(editor("doc"), document, Keys.ENTER);
        browser.expectTexts(CELLS, "-9223372036854775807", "1", "a\r\nb", "9007199254740993", document, "empty");
        assertThat(browser.texts("#tree .key")).contains("9007199254740993");
        assertThat(get("/v1/tables/exact/rows/9007199254740993")).contains(document);

        browser.click("[aria-label='Edit row -9223372036854775807']");
        browser.type(editor("doc"), "[9007199254740995]", Keys.ENTER);
        browser.expectPhrase(CELLS, "[9007199254740995]");
        assertThat(get("/v1/tables/exact/rows/-9223372036854775807")).contains("[9007199254740995]", "a\\r\\nb");
    }

    @Test
    void namesAndTextNeverBecomeMarkupOrChangePlaces() throws Exception {
        create(
                "markup",
                "'key':['<i>k</i>'],'columns':[{'name':'<i>k</i>','type':'text'},{'name':'__proto__','type':'text'},{'name':'2019','type':'text'}]",
                "[{'<i>k</i>':'<b>x</b>','__proto__':'<u>p</u>','2019':'a\\\\\\',:]}'}]");
        open("markup");
        browser.expectTexts("#rows th .name", "<i>k</i>", "__proto__", "2019");
        browser.expectTexts(CELLS, "<b>x</b>", "<u>p</u>", "a\\\",:]}");
        browser.expectTexts("#tree .key", "<b>x</b>");
        browser.click("#tree .node");
        browser.expectPhrase("#page td", "<u>p</u>");
        browser.click("#rows [aria-label^=Edit]");
        browser.type(editor("__proto__"), "<u>q</u>");
        assertThat(browser.texts("b, i, u")).isEmpty();
        submitDialog();
        browser.expectPhrase(CELLS, "<u>q</u>");
        assertThat(get("/v1/tables/markup/rows")).contains("\"__proto__\":\"<u>q</u>\"");
    }

    @Test
    void aDroppedFileIsImportedWithProgressAndNotes() throws Exception {
        open("users");
        browser.run("""
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File(["id;price\\n1;2,5\\n2;3\\n"], "2026 prices.csv"));
                document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
                window.progress = [];
                new MutationObserver(() => progress.push(document.querySelector("progress")?.value))
                    .observe(document.querySelector("dialog"), { subtree: true, attributeFilter: ["value"] });
                """);
        submitDialog();
        browser.expectPhrase("dialog p", "2 rows inserted");
        assertThat(browser.texts("dialog li")).contains("the delimiter is ';'");
        assertThat(browser.strings("return progress")).contains("1");
        submitDialog();
        browser.expectTexts(CELLS, "1", "2.5", "2", "3.0");
        assertThat(get("/v1/tables/_2026_prices/count")).isEqualTo("{\"count\":2}");
    }

    @Test
    void aRefusedFileShowsTheServersWordsAndCanBeSentAgain() throws Exception {
        create("twice", NOTES, "");
        Path file = Files.writeString(folder.resolve("twice.csv"), "id,note\n1,a\n1,b\n");
        open("twice");
        browser.find("#file").sendKeys(file.toString());
        submitDialog();
        browser.expectTexts("dialog .problem", "Line 3: twice already has a row with id 1");
        browser.choose("dialog [name=onConflict]", "replace");
        submitDialog();
        browser.expectTexts(CELLS, "1", "b");
    }

    @Test
    void aPreviewShowsTheNotesAndTheirAdviceCanBeFollowed() throws Exception {
        Path file = Files.writeString(folder.resolve("masses.csv"), "id,mass,zip\n1,NA,501\n2,2.5,502\n");
        open("users");
        browser.find("#file").sendKeys(file.toString());
        browser.click("dialog [name=preview]");
        browser.expectPhrase("dialog .preview li", "pass null=NA");
        assertThat(get("/v1/tables")).doesNotContain("masses");
        browser.click("dialog summary");
        browser.type("dialog [name=null]", "NA");
        browser.type("dialog [name=type]", "zip=text");
        submitDialog();
        browser.expectPhrase("dialog p", "2 rows inserted");
        submitDialog();
        assertThat(get("/v1/tables/masses/rows/1")).isEqualTo("{\"id\":1,\"mass\":null,\"zip\":\"501\"}");
    }

    @Test
    void theFilteredRowsAreExportedAsAWorkbookThatImportsAgain() throws Exception {
        create("stock", NOTES, "id,note\n1,a\n2,=b\n");
        Path downloads = Files.createDirectory(folder.resolve("downloads"));
        browser.downloadInto(downloads);
        open("stock");
        browser.choose("#filter-operator", "gt");
        browser.type("#filter-value", "1");
        browser.click("#add-filter");
        browser.expectTexts(CELLS, "2", "=b");
        browser.click("#export");
        submitDialog();
        Path file = downloads.resolve("stock.xlsx");
        Eventually.holds(
                "the workbook is saved",
                () -> Files.exists(file) && browser.texts("dialog").isEmpty());
        browser.find("#file").sendKeys(file.toString());
        browser.type("dialog [name=table]", "restocked");
        submitDialog();
        browser.expectPhrase("dialog p", "1 row inserted");
        submitDialog();
        assertThat(get("/v1/tables/restocked/rows")).contains("[{\"id\":2,\"note\":\"=b\"}]");
    }
}
