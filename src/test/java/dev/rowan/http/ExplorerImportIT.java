package dev.rowan.http;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Files: the preview, its overrides, and storing. */
class ExplorerImportIT extends ExplorerFixture {
    @Test
    void aDroppedFileIsPreviewedAndItsAdviceAndTypesCanBeFollowed() throws Exception {
        open("users");
        browser.run("""
                const dataTransfer = new DataTransfer();
                const text = "city;people;body mass;zip\\nOslo;717.710;1;501\\nBern;134.506;n/a;502\\n";
                dataTransfer.items.add(new File([text], "2026 cities.csv"));
                document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
                """);
        browser.expectTexts("#preview-problem .advice", "Use decimal=point", "Use decimal=comma");
        browser.click("#preview-problem .advice:last-child");
        browser.expectPhrase("#forecast", "2 rows to insert in a new table _2026_cities");
        browser.expectPhrase("#preview li", "the delimiter is ';'");
        browser.expectTexts("#preview .advice", "Use null=n/a");
        browser.click("#preview .advice");
        browser.choose(labelled("Type of zip"), "text");
        browser.click(labelled("city is in the key"));
        browser.expectTexts("#preview td", "Oslo", "717710", "1", "501", "Bern", "134506", "null", "502");
        assertThat(get("/v1/tables")).doesNotContain("cities");

        loseTheNextReply();
        submitDialog();
        browser.expectPhrase("#preview-problem", "the connection broke");
        submitDialog();
        browser.expectPhrase("dialog p", "2 rows inserted");
        finishDialog();
        expectLoaded("_2026_cities");
        assertThat(get("/v1/tables/_2026_cities/rows/Bern"))
                .isEqualTo("{\"city\":\"Bern\",\"people\":134506,\"body mass\":null,\"zip\":\"502\"}");
    }

    @Test
    void aRefusedFileShowsTheServersWordsAndOverwritingIsWarnedOf() throws Exception {
        create("twice", NOTES, "id,note\n1,a");
        open("twice");
        browser.pick("#file", Files.writeString(folder.resolve("twice.csv"), "id,note\n1,b\nend,\n"));
        browser.expectPhrase("#preview-problem", "Line 3");
        browser.click("dialog summary");
        browser.type("dialog [name=skipLast]", "1");
        browser.expectTexts("#preview-problem", "Line 2: twice already has a row with id 1");
        browser.choose("dialog [name=onConflict]", "replace");
        browser.expectTexts("#preview .warning", "This overwrites values in 1 row.");
        submitDialog();
        browser.expectPhrase("dialog p", "1 row updated");
        finishDialog();
        browser.expectTexts(CELLS, "1", "b");
    }

    @Test
    void aKeyOfTwoColumnsIsTickedThoughItsFirstIsRefusedAlone() throws Exception {
        open("users");
        browser.pick("#file", Files.writeString(folder.resolve("rain.csv"), "day,city\n1,Oslo\n2,Oslo\n1,Bern\n"));
        browser.click(labelled("city is in the key"));
        browser.expectPhrase("#preview-problem", "already has a row with city");
        browser.click(labelled("day is in the key"));
        submitDialog();
        browser.expectPhrase("dialog p", "3 rows inserted");
        finishDialog();
        assertThat(get("/v1/tables/rain")).contains("\"key\":[\"city\",\"day\"]");
    }

    @Test
    void aLargeFileGoesAsAJobWithItsProgress() throws Throwable {
        String rows = IntStream.rangeClosed(1, 300)
                .mapToObj(i -> i + "," + "x".repeat(4_000))
                .collect(joining("\n", "id,note\n", "\n"));
        open("users");
        browser.pick("#file", Files.writeString(folder.resolve("bulk.csv"), rows));
        browser.expectPhrase("#forecast", "300 rows to insert");
        browser.run("""
                window.told = [];
                const status = document.querySelector(".upload");
                new MutationObserver(() => told.push(status.textContent)).observe(status, { subtree: true, childList: true });
                """);
        browser.blocking("*/v1/jobs/*", () -> {
            submitDialog();
            browser.expectTexts(".upload", "Reconnecting");
        });
        browser.expectPhrase("dialog p", "300 rows inserted");
        assertThat(browser.strings("return told")).contains("Uploading", "Reading the file");
        finishDialog();
        browser.click("a[href='#jobs']");
        browser.expectTexts(
                "#jobs tr:has(a[href='#/bulk']) td:nth-child(4)", "300 rows inserted", "Nothing was stored");
        open("bulk?limit=1");
        browser.expectTexts("#rows-range", "1–1 of 300 rows");
    }

    @Test
    void theViewIsExportedAsAWorkbookThatImportsAgain() throws Exception {
        create(
                "stock",
                NOTES.replace("}]", "},{'name':'secret','type':'integer'}]"),
                "id,note,secret\n1,a,0\n2,=b,0\n3,c,0\n");
        Path downloads = Files.createDirectory(folder.resolve("downloads"));
        browser.downloadInto(downloads);
        open("stock?where.id=gt.1&sort=id&order=desc&limit=1&hide=secret");
        browser.click("#export");
        finishDialog();
        Path file = downloads.resolve("stock.xlsx");
        Eventually.holds("the workbook is saved", () -> Files.exists(file) && Files.size(file) > 0);
        browser.pick("#file", file);
        browser.type("dialog [name=table]", "restocked", Keys.ENTER);
        browser.expectTexts("#preview:not([aria-busy]) td", "3", "c", "2", "=b");
        assertThat(get("/v1/tables")).as("Enter in a field stores nothing").doesNotContain("restocked");
        submitDialog();
        browser.expectPhrase("dialog p", "2 rows inserted");
        finishDialog();
        assertThat(get("/v1/tables/restocked/rows")).contains("[{\"id\":2,\"note\":\"=b\"},");
    }
}
