package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.rowan.Eventually;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.function.Executable;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.WindowType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.logging.LoggingPreferences;

/** The installed Chromium, headless. Elements are named by CSS selectors. */
final class Browser implements AutoCloseable {
    private static final String FLAGS = "--headless --disable-gpu --disable-quic --no-first-run"
            + " --disable-background-networking --disable-component-update --disable-sync"
            + " --disable-features=BackForwardCache,SpareRendererForSitePerProcess";

    /** Gives up while the element is covered, or while its dialog or page is loading and so may move it. */
    private static final String REACH = """
            const element = document.querySelector(arguments[0]);
            const dialog = element?.closest("dialog");
            const loading = dialog ? dialog.querySelector("[aria-busy]") : document.querySelector("#view[aria-busy]");
            const middle = () => {
              const box = element.getBoundingClientRect();
              return [box.x + box.width / 2, box.y + box.height / 2];
            };
            const isInSight = () => element.contains(document.elementFromPoint(...middle()));
            if (!element || element.disabled || loading) return null;
            if (!isInSight()) element.scrollIntoView({ block: "center", inline: "center" });
            if (!isInSight()) return null;
            """;

    /** Selenium warns that it lacks typed DevTools bindings, which these tests do not use. */
    private static final Logger SELENIUM_LOG = Logger.getLogger("org.openqa.selenium");

    private final ChromeDriver driver;

    /** Both programs are named, so that Selenium never downloads either. */
    Browser() {
        SELENIUM_LOG.setLevel(Level.SEVERE);
        ChromeOptions options =
                new ChromeOptions().setBinary(chromium().orElseThrow()).addArguments(FLAGS.split(" "));
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        LoggingPreferences logs = new LoggingPreferences();
        logs.enable(LogType.BROWSER, Level.WARNING);
        options.setCapability(ChromeOptions.LOGGING_PREFS, logs);
        ChromeDriverService service = new ChromeDriverService.Builder()
                .usingDriverExecutable(onPath("chromedriver").orElseThrow())
                .build();
        driver = new ChromeDriver(service, options);
    }

    static void assumeInstalled() {
        boolean installed = chromium().isPresent() && onPath("chromedriver").isPresent();
        String message = "the browser tests need chromium and chromedriver on the PATH";
        if ("required".equals(System.getProperty("rowan.browser"))) {
            assertThat(installed).as(message).isTrue();
        } else if (!installed) {
            // Maven counts skipped tests, but does not say why.
            System.err.println("Skipped: " + message);
        }
        assumeTrue(installed, message);
    }

    /** Loads the page afresh, even if only the fragment differs. */
    void open(String url) {
        if (url.contains("#") && url().startsWith(url.substring(0, url.indexOf('#') + 1))) {
            run("history.replaceState(null, '', arguments[0])", url);
            driver.navigate().refresh();
        } else {
            driver.get(url);
        }
    }

    void leave() {
        driver.get("about:blank");
    }

    /** Opens and shows a tab, which has a session of its own, and returns its handle. */
    String newTab() {
        return driver.switchTo().newWindow(WindowType.TAB).getWindowHandle();
    }

    void showTab(String handle) {
        driver.switchTo().window(handle);
    }

    /** For a page that goes elsewhere by itself, which would end a script that ran meanwhile. */
    void awaitUrl(String end) {
        Eventually.holds(
                "the URL ends in " + end,
                () -> driver.getCurrentUrl().replaceFirst("\\?.*", "").endsWith(end));
    }

    /** Motion is reduced, so that a click never misses a node that is still sliding. */
    void emulate(int width, String colourScheme) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", 700, "deviceScaleFactor", 1, "mobile", false));
        List<Map<String, String>> features = List.of(
                Map.of("name", "prefers-color-scheme", "value", colourScheme),
                Map.of("name", "prefers-reduced-motion", "value", "reduce"));
        driver.executeCdpCommand("Emulation.setEmulatedMedia", Map.of("features", features));
        Eventually.holds("the window has its width", () -> ((Number) run("return innerWidth")).intValue() == width);
    }

    /** Requests to the URLs that match fail, as in an outage, while the work runs. */
    void blocking(String pattern, Executable work) throws Throwable {
        driver.executeCdpCommand("Network.enable", Map.of());
        driver.executeCdpCommand("Network.setBlockedURLs", Map.of("urls", List.of(pattern)));
        try {
            work.execute();
        } finally {
            driver.executeCdpCommand("Network.setBlockedURLs", Map.of("urls", List.of()));
            driver.executeCdpCommand("Network.disable", Map.of());
        }
    }

    void downloadInto(Path folder) {
        driver.executeCdpCommand(
                "Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
    }

    WebElement find(String selector) {
        Eventually.holds(selector + " appears", () -> !texts(selector).isEmpty());
        return driver.findElement(By.cssSelector(selector));
    }

    /** With the mouse, but through DevTools, as WebDriver's own click takes several times as long. */
    void click(String selector) {
        List<?> point = reach(selector, "");
        for (String type : List.of("mousePressed", "mouseReleased")) {
            driver.executeCdpCommand(
                    "Input.dispatchMouseEvent",
                    Map.of("type", type, "x", point.get(0), "y", point.get(1), "button", "left", "clickCount", 1));
        }
    }

    /** Clicks a link to another document, and waits for that. */
    void follow(String selector) {
        reach(selector, "");
        find(selector).click();
    }

    /** Enters the text in the place of what the field holds, and then presses the keys. */
    void type(String selector, String text, Keys... keys) {
        reach(selector, "element.focus(); element.select();");
        if (text.isEmpty()) {
            press(Keys.DELETE);
        } else {
            driver.executeCdpCommand("Input.insertText", Map.of("text", text));
        }
        if (keys.length > 0) {
            press(keys);
        }
    }

    void back() {
        driver.navigate().back();
    }

    String url() {
        return driver.getCurrentUrl();
    }

    void choose(String selector, String value) {
        reach(selector + ":has(option[value='" + value + "'])", """
                element.focus();
                element.value = arguments[1];
                ["input", "change"].forEach((type) => element.dispatchEvent(new Event(type, { bubbles: true })));
                """, value);
    }

    /** Gives a file to a file input, which may be hidden. */
    void pick(String selector, Path file) {
        find(selector).sendKeys(file.toString());
    }

    /** Sends the keys to whatever has the focus. */
    void press(CharSequence... keys) {
        actions().sendKeys(keys).perform();
    }

    Actions actions() {
        return new Actions(driver, Duration.ZERO);
    }

    /** Read in one step, so that a redraw cannot come between two elements. */
    List<String> texts(String selector) {
        return strings("return [...document.querySelectorAll(arguments[0])].map(each => each.textContent)", selector);
    }

    List<String> attributes(String selector, String name) {
        return strings(
                "return [...document.querySelectorAll(arguments[0])].map(each => each.getAttribute(arguments[1]))",
                selector,
                name);
    }

    void expectTexts(String selector, String... expected) {
        expect(selector, texts -> texts.equals(List.of(expected)), List.of(expected));
    }

    void expectPhrase(String selector, String phrase) {
        expect(selector, texts -> texts.stream().anyMatch(text -> text.contains(phrase)), phrase);
    }

    /** Waits for a promise, if the script returns one. */
    Object run(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    List<String> strings(String script, Object... arguments) {
        return ((List<?>) run(script, arguments)).stream().map(String::valueOf).toList();
    }

    /** What the console has shown since the last call, other than the refusals and outages that tests provoke. */
    List<String> complaints() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .filter(message -> !message.matches(".*/v1/.* responded with a status of 4\\d\\d.*"))
                .filter(message -> !message.contains("ERR_BLOCKED_BY_CLIENT"))
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }

    /** Waits until a person could use the element, runs the script on it, and returns where its middle is. */
    private List<?> reach(String selector, String script, Object... arguments) {
        Object[] all = Stream.concat(Stream.of(selector), Stream.of(arguments)).toArray();
        AtomicReference<Object> point = new AtomicReference<>();
        Eventually.holds(selector + " can be used", () -> {
            point.set(run(REACH + script + "return middle();", all));
            return point.get() != null;
        });
        return (List<?>) point.get();
    }

    private void expect(String selector, Predicate<List<String>> test, Object wanted) {
        try {
            Eventually.holds(selector + " shows " + wanted, () -> test.test(texts(selector)));
        } catch (AssertionError late) {
            throw new AssertionError(
                    selector + " shows " + texts(selector) + ", not " + wanted + "; errors: " + texts(".problem"),
                    late);
        }
    }

    private static Optional<File> chromium() {
        return onPath("chromium").or(() -> onPath("chromium-browser"));
    }

    private static Optional<File> onPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .map(Path::toFile)
                .findFirst();
    }
}
