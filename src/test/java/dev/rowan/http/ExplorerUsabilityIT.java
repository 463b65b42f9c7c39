package dev.rowan.http;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The pages by keyboard, in the dark and in a narrow window. */
class ExplorerUsabilityIT extends ExplorerFixture {
    private static final int MOST_TABS = 40;

    @Test
    void worksByKeyboardAlone() throws Exception {
        String wide = Stream.of("a", "b", "c")
                .map(letter -> ",{'name':'" + letter.repeat(60) + "','type':'date','nullable':true}")
                .collect(joining());
        create("typing", NOTES.replace("}]", "}" + wide + "],'changes':{}"), "id,note\n1,ash\n2,aspen\n3,oak\n4,asa");
        load("typing/misspelt");
        assertThat(place()).isEqualTo("/typing");
        browser.press(Keys.TAB, Keys.ENTER);
        assertThat(hasFocus("h1")).isTrue();
        browser.press("/as");
        expectSearch("as");
        browser.expectTexts("#view:not([aria-busy]) " + IDS_SHOWN, "1", "2", "4");
        tabTo("#rows tbody .open");
        browser.press(Keys.ARROW_DOWN, Keys.ENTER);
        browser.expectPhrase("#details:focus", "aspen");
        browser.press(Keys.ESCAPE);
        browser.find(labelled("Open row 2") + ":focus");
        assertThat(browser.find(".grid").getDomProperty("scrollLeft")).isEqualTo("0");
        send("DELETE", "/v1/tables/typing/rows/2", null);
        browser.find(labelled("Open row 4") + ":focus");
        browser.click("#select-page");
        browser.click("#clear-selected");
        browser.find(labelled("Open row 4") + ":focus");
        browser.click("#rows td.text");
        browser.click("#close-row");
        browser.find(labelled("Open row 1") + ":focus");
        browser.press(Keys.TAB);
        assertThat(hasFocus("#rows *")).as("one Tab leaves the rows").isFalse();

        browser.run("document.querySelector('#tree-tab').focus()");
        browser.press(Keys.ENTER);
        browser.find("#view:not([aria-busy]) .node");
        tabTo("#key-fields input");
        browser.press("7");
        tabTo("#insert-key");
        browser.press(Keys.ENTER);
        browser.find("dialog");
        browser.press(Keys.TAB, "rowan", Keys.ENTER);
        browser.expectTexts(".marked", "7");
        assertThat(get("/v1/tables/typing/rows/7")).contains("rowan");

        tabTo("#tree");
        int left = browser.find(".node").getRect().getX();
        browser.press(Keys.ARROW_LEFT);
        assertThat(browser.find(".node").getRect().getX()).isGreaterThan(left);
        tabTo(".node");
        browser.press(Keys.ENTER);
        browser.expectPhrase("#page:focus", "rowan");
        browser.press(Keys.ESCAPE);
        assertThat(browser.find("#page").isDisplayed()).isFalse();
        assertThat(hasFocus(".node")).isTrue();
    }

    @Test
    void followsTheColourSchemeAndFitsAPhone() throws Exception {
        create(
                "a_table_whose_long_name_has_no_place_to_break_it",
                NOTES + ",'changes':{}",
                "id,note\n1," + "wide".repeat(60));
        open("a_table_whose_long_name_has_no_place_to_break_it?facet=note&where.note=prefix." + "wide".repeat(30));
        String light = browser.find("body").getCssValue("background-color");
        browser.emulate(340, "dark");
        assertThat(browser.find("body").getCssValue("background-color")).isNotEqualTo(light);
        for (String tab : List.of("#rows-tab", "#chart-tab", "#schema-tab", "#tree-tab", "#changes-tab")) {
            browser.click(tab);
            browser.find("main:not(:has(#view[aria-busy])) " + tab + "[aria-current]");
            assertThat(browser.strings("""
                            return [...document.querySelectorAll("body, .card, .side button, .heading *, .bar *, .chip, .node")]
                              .filter((each) => each.getBoundingClientRect().right > innerWidth || document.documentElement.scrollWidth > innerWidth)
                              .map((each) => each.outerHTML.slice(0, 80));
                            """)).as(tab).isEmpty();
        }
        browser.click("#menu");
        browser.click("#tables a[href='#/users']");
        expectLoaded("users");
        assertThat(browser.find("#tables").isDisplayed()).isFalse();
        assertThat(hasFocus("#menu")).isTrue();
    }

    @Test
    void theReferenceListsEveryOperationWithNothingFromOutside() throws Exception {
        long operations = get("/openapi.yaml")
                .lines()
                .filter(line -> line.contains("operationId:"))
                .count();
        open("users");
        browser.follow("a[href=docs]");
        browser.expectPhrase(".opblock-summary", "The explorer");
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
