package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A server that knows where its proxy shows it. {@code NginxIT} has the proxy too. */
class PublicUrlTest {
    private static final String ROWS = TestServer.USERS + "/rows";

    @RegisterExtension
    final TestServer rowan = new TestServer(new Access(
            null, null, "127.0.0.1", PublicUrl.of(URI.create("https://Example.com:443/my/db/")), Guests.usual()));

    @Test
    void itsHostAndOriginCountAsTheServersOwn() {
        rowan.post(ROWS, TestServer.user(1), "Host", "example.com", "Origin", "https://example.com")
                .is(201);
        rowan.post(ROWS, TestServer.user(2), "Origin", "https://example.com").is(201);
        for (String origin : List.of("http://example.com", "https://example.com:8443", "https://example.com.test")) {
            rowan.post(ROWS, TestServer.user(3), "Origin", origin).isProblem(403, "forbidden", "--public-url");
        }
        rowan.get(ROWS, "Host", "example.com.test").isProblem(403, "forbidden", "--public-url");
    }

    @Test
    void repliesPointUnderItsPathAndRequestsMayKeepIt() throws IOException {
        assertThat(rowan.post(ROWS, TestServer.user(1)).header("Location")).isEqualTo("/my/db" + ROWS + "/1");
        assertThat(rowan.get("/openapi.yaml").text()).contains("servers:\n  - url: /my/db\n");
        rowan.get("/v1/openapi.json").has("/servers/0/url", "/my/db");
        assertThat(raw("/my/db" + ROWS + "/1?select=id")).contains(" 200 ").endsWith("{\"id\":1}\n");
        assertThat(raw("/my/db/")).contains(" 200 ", "text/html");
        assertThat(raw("/my/db")).contains(" 308 ", "Location: /my/db/\r\n");
        assertThat(raw("/my/dbx" + ROWS)).contains(" 404 ");
    }

    @ParameterizedTest
    @CsvSource({"0, ?format=csv", "300, ?packed=z", "2000, ?packed=m"})
    void aLinkIsShortHoweverLongItsFilter(int values, String spelling) {
        rowan.post(ROWS, TestServer.users(LongStream.range(0, 5))).is(201);
        String filter = new Random(1)
                .ints(values, 10, 1_000_000)
                .mapToObj(id -> "&where.id=in." + id)
                .collect(Collectors.joining());
        List<String> ids = new ArrayList<>();
        for (String target = ROWS + "?format=csv&select=id&limit=1&where.id=in.0&where.id=in.2&where.id=in.4" + filter;
                target != null; ) {
            Answer page = rowan.get(target).is(200);
            ids.addAll(page.text().lines().skip(1).toList());
            String link = page.header("Link");
            if (link != null) {
                assertThat(link).startsWith("</my/db" + ROWS + spelling).hasSizeLessThan(3_100);
            }
            target = link == null ? null : link.substring("</my/db".length(), link.indexOf('>'));
        }
        assertThat(ids).containsExactly("0", "2", "4");
    }

    @Test
    void aPackedQueryThatIsNotKnownIsRefusedAndNotDropped() {
        for (String packed : List.of("mAAAA", "zAAAA", "z", "", "%20")) {
            rowan.get(ROWS + "?packed=" + packed).isProblem(400, "bad_parameter", "packed");
        }
    }

    private String raw(String target) throws IOException {
        try (RawClient client = new RawClient(rowan.port)) {
            return client.request("GET", target).rest();
        }
    }
}
