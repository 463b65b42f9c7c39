package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Making and changing tables, and the warnings before anything is lost. */
class ExplorerSchemaIT extends ExplorerFixture {
    @Test
    void createsRenamesAndDropsATable() throws Exception {
        open("users");
        browser.click("#new-table");
        browser.type("dialog [name=table]", "made");
        browser.type(".line:last-child [name=column]", "price");
        browser.choose(".line:last-child [name=type]", "decimal");
        browser.click(".line:last-child [name=nullable]");
        submitDialog();
        expectLoaded("made");
        assertThat(get("/v1/tables/made"))
                .contains("\"price\",\"type\":\"decimal\",\"precision\":18,\"scale\":2,\"nullable\":true}");
        send("POST", "/v1/tables/made/rows", "[{},{}]");

        browser.click("#schema-tab");
        browser.click("#rename-table");
        browser.type("dialog [name=table]", "remade", Keys.ENTER);
        expectLoaded("remade");
        browser.click("#drop-table");
        browser.expectTexts("dialog .warning", "This deletes the table and its 2 rows for good.");
        finishDialog();
        browser.expectTexts("#tables a[href='#/remade']");
        assertThat(server.call("GET", "/v1/tables/remade", null).statusCode()).isEqualTo(404);
    }

    @Test
    void addsChangesAndDropsAColumnWithItsNumbersExact() throws Exception {
        create("shaped", NOTES, "id,note\n1,7\n2,seven\n3,");
        open("shaped/schema");
        browser.click("#add-column");
        browser.type("dialog [name=name]", "n");
        browser.choose("dialog [name=type]", "integer");
        browser.type("dialog [name=default]", "9223372036854775805", Keys.ENTER);
        browser.expectPhrase("#columns", "9223372036854775805");
        browser.click(labelled("Edit column n"));
        browser.type("dialog [name=max]", "9223372036854775806", Keys.ENTER);
        browser.expectPhrase("#columns", "at most 9223372036854775806");
        assertThat(get("/v1/tables/shaped")).contains("\"max\":9223372036854775806,\"default\":9223372036854775805");

        browser.click(labelled("Edit column note"));
        browser.choose("dialog [name=type]", "integer");
        submitDialog();
        browser.expectPhrase("dialog .warning", "00501 becomes 501");
        assertThat(browser.run("""
                        const click = new MouseEvent("click", { detail: 2, cancelable: true });
                        return document.querySelector("dialog .danger").dispatchEvent(click);
                        """)).as("a double click confirms it").isEqualTo(false);
        submitDialog();
        browser.expectPhrase("dialog .problem", "seven");
        dismissDialog();
        browser.expectTexts("dialog h2", "Edit column note");
        dismissDialog();
        browser.click(labelled("Drop column note"));
        browser.expectTexts("dialog .warning", "This deletes the values of note in 2 rows for good.");
        submitDialog();
        browser.expectTexts("#columns strong", "id", "n");
    }

    @Test
    void addsAnIndexAndAReferenceAndWarnsBeforeRowsExpire() throws Exception {
        create("rooms", NOTES, "id,note\n1,a");
        create(
                "stays",
                "'key':['id'],'changes':{},'columns':[{'name':'id','type':'integer'},{'name':'room_id','type':'integer'},{'name':'until','type':'timestamp'}]",
                "id,room_id,until\n1,1,2001-01-01T00:00:00Z\n2,1,2999-01-01T00:00:00Z");
        open("stays/schema");
        browser.click("#add-index");
        submitDialog();
        browser.expectTexts("#indexes strong", "by_room_id");
        browser.click("#add-reference");
        browser.choose("dialog [name=table]", "rooms");
        browser.choose("dialog [name=onDelete]", "cascade");
        browser.expectPhrase("dialog .warning", "will delete the rows of stays");
        browser.type("dialog [name=name]", "room", Keys.ENTER);
        browser.expectPhrase("#references tbody", "roomstays (room_id)rooms");
        browser.expectTexts(labelled("Drop column room_id") + "," + labelled("Drop index by_room_id"));

        browser.click(labelled("Edit changes"));
        browser.choose("dialog select", "0");
        submitDialog();
        browser.expectPhrase("dialog .warning", "The recorded changes are deleted");
        finishDialog();
        browser.expectPhrase("#settings", "Not recorded");

        create(
                "bills",
                NOTES + ",'references':[{'name':'stay','columns':['id'],'table':'stays','onDelete':'cascade'}]",
                "");
        open("stays/schema");
        browser.expectTexts("#drop-table");
        browser.click(labelled("Edit expiry"));
        browser.choose("dialog select", "until");
        submitDialog();
        browser.expectPhrase("dialog .warning", "This deletes 1 row at once");
        browser.expectPhrase("dialog .warning", "Rows of bills that refer to a deleted row of stays are deleted too.");
        assertThat(get("/v1/tables/stays")).doesNotContain("expires");
        finishDialog();
        browser.expectPhrase("#settings", "A row is deleted at its until");
    }
}
