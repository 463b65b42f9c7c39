package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.rowan.Eventually;
import dev.rowan.RowanProcess;
import dev.rowan.access.Issuer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The manual's to-do page and its table, in Chromium, with the page, the issuer and Rowan on three origins. */
class TodoPageIT {
    @TempDir
    Path folder;

    @Test
    void twoUsersEachListAddAndFollowOnlyTheirOwnRows() throws Exception {
        Browser.assumeInstalled();
        HttpServer site = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        String origin = "http://127.0.0.1:" + site.getAddress().getPort();
        try (Issuer issuer = new Issuer();
                RowanProcess rowan = start(issuer, origin);
                Browser browser = new Browser()) {
            String page = block("html")
                    .replace("http://localhost:8080", rowan.url())
                    .replace("https://id.example.com", issuer.url());
            site.createContext("/", exchange -> Issuer.answer(exchange, 200, page));
            site.start();
            Actor root = new Actor(rowan.url(), Actor.ROOT);
            root.post("/v1/tables", block("json")).is(201);
            String rows = "/v1/tables/todos/rows";
            root.post(rows, "[{'owner':'ann','title':'<b>Plan</b>'},{'owner':'bo','title':'Rest'}]")
                    .is(201);

            String ann = signIn(browser, origin, "ann");
            browser.expectTexts("li", "<b>Plan</b>");
            browser.type("[name=title]", "Pack", Keys.ENTER);
            browser.expectTexts("li", "<b>Plan</b>", "Pack");

            String bo = signIn(browser, origin, "bo");
            browser.expectTexts("li", "Rest");
            browser.type("[name=title]", "Row", Keys.ENTER);
            browser.expectTexts("li", "Rest", "Row");

            // Each page's last change comes after all of the other's, which it must have passed over.
            root.call("PATCH", rows + "/1", "{'owner':'bo'}").is(200);
            root.post(
                            rows,
                            "[{'owner':'ann','title':'Go'},{'owner':'bo','title':'Stay'},{'owner':'ann','title':'Return'}]")
                    .is(201);
            root.call("DELETE", rows + "/2", null).is(204);
            root.call("PATCH", rows + "/3", "{'title':'Unpack'}").is(200);
            root.call("PATCH", rows + "/4", "{'title':'Sail'}").is(200);
            browser.expectTexts("li", "Sail", "<b>Plan</b>", "Stay");
            browser.showTab(ann);
            browser.expectTexts("li", "Unpack", "Go", "Return");

            browser.showTab(bo);
            Eventually.holds(
                    "the form is reset", () -> "".equals(browser.run("return document.forms[0].elements.title.value")));
            browser.type("[name=title]", "x".repeat(201), Keys.ENTER);
            browser.expectPhrase("output", "over its limit of 200");
            assertThat(browser.complaints()).isEmpty();
            assertThat(rowan.log())
                    .contains("to user 'ann'", "to user 'bo'", "to ROWAN_TOKEN")
                    .doesNotContain("eyJ", Actor.ROOT);
        } finally {
            site.stop(0);
        }
    }

    private RowanProcess start(Issuer issuer, String origin) {
        String options = "--log-level debug --cors-origin %s --jwt-issuer %s --jwt-audience %s --jwt-keys %s"
                .formatted(origin, Issuer.NAME, Issuer.AUDIENCE, issuer.keys());
        return new RowanProcess(folder.resolve("data"), Map.of("ROWAN_TOKEN", Actor.ROOT), options.split(" "));
    }

    private static String signIn(Browser browser, String origin, String user) {
        String tab = browser.newTab();
        browser.open(origin + "/");
        browser.awaitUrl("/authorize");
        browser.type("[name=user]", user, Keys.ENTER);
        browser.awaitUrl(origin + "/");
        browser.expectTexts("output", "Up to date");
        return tab;
    }

    /** The manual's first block in that language. */
    private static String block(String language) throws IOException {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(Files.readString(Path.of("docs/access.md")))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }
}
