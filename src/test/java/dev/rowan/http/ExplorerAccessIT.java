package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.RowanProcess;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The pages with a token, by keyboard, in the dark and in a narrow window. */
class ExplorerAccessIT extends ExplorerFixture {
    private static final int MOST_TABS = 40;

    @Test
    void asksForATokenUntilOneIsAccepted() throws Exception {
        Map<String, String> tokens =
                Map.of("ROWAN_TOKEN", "full-0123456789abcdef", "ROWAN_READ_TOKEN", "read-0123456789abcdef");
        try (RowanProcess guarded = new RowanProcess(folder.resolve("guarded"), tokens)) {
            browser.open(guarded.url());
            browser.type("[name=token]", "wrong", Keys.ENTER);
            browser.expectPhrase("dialog", "did not accept");
            browser.type("[name=token]", tokens.get("ROWAN_READ_TOKEN"), Keys.ENTER);
            browser.expectTexts("#table-name", "users");
            browser.click("#play");
            browser.expectPhrase("#problem", "read");

            browser.click("#token");
            browser.type("[name=token]", tokens.get("ROWAN_TOKEN"), Keys.ENTER);
            browser.expectTexts("#problem", "");
            browser.expectTexts("dialog");
            browser.find("#rows th");
            browser.click("#play");
            browser.expectPhrase("#rows-range", "11 rows");
            browser.expectPhrase(".leaf", "90");
        }
    }

    @Test
    void worksByKeyboardAlone() throws Exception {
        open("users");
        tabTo("#import");
        tabTo("#key-fields input");
        browser.press("7");
        tabTo("#insert-key");
        browser.press(Keys.ENTER);
        browser.find("dialog");
        browser.press(Keys.TAB, "ada", Keys.TAB, "ada@example.com", Keys.ENTER);
        browser.expectTexts(".marked", "7");
        assertThat(get("/v1/tables/users/rows/7")).contains("ada@example.com");

        tabTo("#tree");
        int left = browser.find(".node").getRect().getX();
        browser.press(Keys.ARROW_LEFT);
        assertThat(browser.find(".node").getRect().getX()).isGreaterThan(left);
        tabTo(".node");
        browser.press(Keys.ENTER);
        browser.expectPhrase("#page:focus", "ada@example.com");
        browser.press(Keys.ESCAPE);
        assertThat(browser.find("#page").isDisplayed()).isFalse();
        assertThat(hasFocus(".node")).isTrue();
    }

    @Test
    void followsTheColourSchemeAndFitsANarrowWindow() {
        open("users");
        String light = browser.find("body").getCssValue("background-color");
        browser.emulate(340, "dark");
        assertThat(browser.find("body").getCssValue("background-color")).isNotEqualTo(light);
        assertThat(browser.strings("""
                        return [...document.querySelectorAll(".card, .side a, .side button, .bar *, .node")]
                          .filter((each) => each.getBoundingClientRect().right > innerWidth)
                          .map((each) => each.outerHTML);
                        """)).isEmpty();
    }

    @Test
    void theReferenceListsEveryOperationWithNothingFromOutside() throws Exception {
        long operations = get("/openapi.yaml")
                .lines()
                .filter(line -> line.contains("operationId:"))
                .count();
        open("users");
        browser.click("a[href=docs]");
        browser.expectPhrase(".opblock-summary", "The tree explorer");
        assertThat(browser.texts(".opblock-summary")).hasSize((int) operations);
        assertThat(browser.strings("return performance.getEntriesByType('resource').map(each => each.name)"))
                .isNotEmpty()
                .allMatch(url -> url.startsWith(server.url() + "/"));
    }

    private static void tabTo(String selector) {
        for (int tabs = 0; !hasFocus(selector); tabs++) {
            assertThat(tabs).as("presses of Tab to reach " + selector).isLessThan(MOST_TABS);
            browser.press(Keys.TAB);
        }
    }

    private static boolean hasFocus(String selector) {
        return (Boolean) browser.run("return document.activeElement.matches(arguments[0])", selector);
    }
}
