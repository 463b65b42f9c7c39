package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.access.Issuer;
import dev.rowan.engine.Import;
import dev.rowan.engine.Job;
import dev.rowan.engine.View;
import dev.rowan.job.Request;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Row;
import dev.rowan.table.RowSource;
import dev.rowan.table.Table;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;

/** A server with tokens: what each caller is shown, and the pages of keys and jobs. */
class ExplorerAccessIT extends ExplorerFixture {
    private static final String BUTTONS =
            "return [...document.querySelectorAll('button, tbody input')].filter((each) => each.checkVisibility())"
                    + ".map((each) => each.textContent || each.type)";

    @RegisterExtension
    final TestServer rowan = Actor.server();

    @Test
    void asksForATokenAndShowsAReaderNothingThatWrites() {
        Actor.root(rowan)
                .post(Actor.root(rowan).table("notes") + "/rows", "{'owner':'ann'}")
                .is(201);
        browser.open(rowan.url() + "/#/notes?row=[1]");
        browser.type("[name=token]", "wrong", Keys.ENTER);
        browser.expectPhrase("dialog", "did not accept");
        browser.type("[name=token]", Actor.READER, Keys.ENTER);
        expectLoaded("notes");
        browser.expectTexts("#server a", "Jobs", "API reference");
        expectButtons(
                "Filter",
                "Columns and facets",
                "id",
                "owner",
                "title",
                "n",
                "Close",
                "Export",
                "Copy as curl",
                "Previous",
                "Next");
        browser.click("#curl");
        browser.expectPhrase("#toast", "curl -H \"Authorization: Bearer $ROWAN_TOKEN\" '" + rowan.url());

        visit("#schema-tab");
        expectButtons("Copy as curl");
        visit("#tree-tab");
        expectButtons("Look up", "−", "+", "Fit");
        visit("#changes-tab");
        expectButtons();
        visit("a[href='#jobs']");
        expectButtons();

        giveToken("");
        browser.expectPhrase("dialog", "This server needs a token");
        dismissDialog();
        browser.expectTexts("#view *, #tables *");
    }

    @Test
    void aKeyIsMadeShownOnceUsedAndRevoked() {
        Actor root = Actor.root(rowan);
        root.post(root.table("notes") + "/rows", "[{'owner':'ann','n':7},{'owner':'bo','n':8}]")
                .is(201);
        signIn("keys");
        browser.click("#new-key");
        browser.type("dialog [name=name]", "billing");
        browser.type("dialog [name=table]", "notes");
        browser.click("dialog [name=insert]");
        browser.click(".permission .add");
        browser.press("n", Keys.TAB, "7", Keys.ENTER);
        String secret = browser.find("#secret").getText();
        finishDialog();
        browser.expectTexts("#keys .grant", "notesreadinsertwhere n is 7");
        assertThat(browser.find("body").getText()).doesNotContain(secret);

        giveToken(secret);
        browser.expectTexts("#tables a", "notes");
        browser.click("#tables a");
        browser.expectTexts(IDS_SHOWN, "1");
        browser.expectTexts("#tabs a", "Rows", "Chart", "Schema", "Changes");
        browser.expectTexts("#rows tbody :is(button, input)");
        browser.click("#add-row");
        browser.type(editor("owner"), "cy", Keys.ENTER);
        browser.expectTexts("#rows td[data-key=n]", "7", "7");

        Actor author = root.named(
                "author",
                Actor.grant("notes", "read"),
                Actor.grant("notes", "update", "'n':'7'"),
                Actor.grant("notes", "delete", "'owner':'cy'"));
        giveToken(author.token());
        browser.expectTexts("#rows tr:has(td input):has(td button) [data-key=owner]", "ann", "cy");
        browser.expectTexts("#rows tr:not(:has(input, button)) [data-key=owner]", "bo");
        browser.click("#select-page");
        browser.expectTexts("#selection > *", "2 rows selected", "Edit", "Clear");

        root.call("DELETE", "/v1/keys/author", null).is(204);
        browser.click("#rows .sort");
        browser.type(
                "[name=token]",
                root.named("owner", Actor.grant("notes", "schema")).token(),
                Keys.ENTER);
        browser.expectTexts("#caller", "Key owner");
        browser.expectTexts(".side-actions button:not([hidden])", "Import a file");

        giveToken(Actor.ROOT);
        browser.click("a[href='#keys']");
        browser.click(labelled("Revoke key billing"));
        finishDialog();
        root.holding(secret).get("/v1/me").is(401);
    }

    @Test
    void aRuleThatOpensATableIsWarnedOfAndNeverComesBackUnseen() {
        String table = Actor.root(rowan).table("notes", "'access':[" + Actor.OWNERS + "]");
        signIn("/notes/schema");
        browser.click("#edit-access");
        browser.click("dialog .fields > .repeated > .add");
        browser.choose("dialog .line:last-child [name=who]", "anyone");
        submitDialog();
        browser.expectTexts(
                "dialog .warning", "Anyone who reaches the server, without a token, will be able to read every row.");
        Actor.root(rowan).holding(null).get(table + "/rows").is(401);
        finishDialog();
        browser.expectTexts("#access td:last-child", "where owner is their sub", "every row");
        Actor.root(rowan).holding(null).get(table + "/rows").is(200);

        browser.click("#edit-access");
        Actor.root(rowan).call("PATCH", table, "{'access':null}").is(200);
        submitDialog();
        browser.expectPhrase("dialog .problem", "Someone else has changed this");
        browser.expectTexts("#access td");
        Actor.root(rowan).holding(null).get(table + "/rows").is(401);

        dismissDialog();
        Actor.root(rowan)
                .call("PATCH", table, "{'access':[" + Actor.OWNERS + "]}")
                .is(200);
        giveToken(Issuer.shared("email", "one without the claim of the match"));
        browser.expectTexts("#caller", "Signed in");
        browser.click("#rows-tab");
        browser.expectTexts("#rows-range, #add-row", "0 rows");
    }

    @Test
    void aJobShowsItsProgressThroughAnOutageAndIsCancelled() throws Throwable {
        String table = Actor.root(rowan).table("notes");
        CompletableFuture<Void> gate = new CompletableFuture<>();
        try {
            Import stuck = importThatWaitsFor(gate);
            rowan.jobs().detach(new Request(Job.Kind.IMPORT, "notes", null, null, () -> stuck));
            signIn("jobs");
            browser.expectPhrase("#jobs tr:has(.running):has(progress[value])", "% of about 10,000,000");
            browser.blocking("*/v1/jobs", () -> browser.expectPhrase("#jobs-problem", "Trying again"));
            browser.expectTexts("#jobs-problem", "");
            browser.click("#jobs [aria-label^=Cancel]");
            finishDialog();
        } finally {
            gate.complete(null);
        }
        browser.expectTexts("#jobs .badge", "cancelled");
        Actor.root(rowan).get(table + "/count").has("/count", 0);
        browser.click("#compact");
        browser.expectTexts("#jobs .badge", "done", "cancelled");
    }

    /** It seems to have ten million rows, and stops after the first. */
    private Import importThatWaitsFor(CompletableFuture<Void> gate) {
        try (View view = rowan.db.engine.read()) {
            Table table = view.table("notes");
            Row row = new Row(table.schema()).clear();
            row.setText(1, "ann");
            EncodedRow first = new EncodedRow(null, row.value(), 0);
            AtomicInteger reads = new AtomicInteger();
            RowSource rows = () -> reads.getAndIncrement() == 0
                    ? first
                    : gate.thenApply(open -> (EncodedRow) null).join();
            long bytes = 10_000_000L * (first.value().length + Long.BYTES);
            return new Import(table.schema(), table.id(), OnConflict.ERROR, () -> rows, bytes, List.of(), false);
        }
    }

    /** A later server may get this one's port, and with it the token that is kept for that origin. */
    @AfterEach
    void forgetTheToken() {
        if (browser != null && browser.url().startsWith(rowan.url())) {
            browser.run("sessionStorage.clear()");
        }
    }

    private void signIn(String place) {
        browser.open(rowan.url() + "/#" + place);
        browser.type("[name=token]", Actor.ROOT, Keys.ENTER);
    }

    private static void giveToken(String token) {
        browser.click("#token");
        browser.type("[name=token]", token, Keys.ENTER);
    }

    private static void visit(String link) {
        browser.click(link);
        browser.find("body:not(:has(#view[aria-busy])) " + link + "[aria-current]");
    }

    /** Besides those that every page has. */
    private static void expectButtons(String... labels) {
        List<String> shown = browser.strings(BUTTONS);
        assertThat(shown).startsWith("Skip to the content", "Token", "Refresh");
        assertThat(shown.subList(3, shown.size())).containsExactly(labels);
    }
}
