package dev.rowan.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.rowan.disk.SimulatedDisk;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BucketTest {
    private static final byte[] ONE = {1};
    private static S3Server s3;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        s3 = new S3Server();
    }

    @AfterAll
    static void stop() throws Exception {
        s3.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void objectsArePutReadListedAndDeleted(boolean inS3) {
        Bucket bucket = inS3 ? s3("s3://vault/a b+c/é&=~/", s3.variables()) : new Folder(folder.resolve("a/b"), true);
        byte[] large = new byte[13 << 20];
        new Random(0).nextBytes(large);
        assertThat(bucket.list("data/")).isEmpty();
        assertThat(bucket.get("data/x/large")).isNull();

        bucket.put("data/x/large", ONE);
        bucket.put("data/x/large", large);
        bucket.putIfAbsent("runs/1", ONE);
        bucket.putIfAbsent("runs/1", new byte[2]);
        assertThat(Arrays.equals(bucket.get("data/x/large"), large)).isTrue();
        assertThat(bucket.get("runs/1")).isEqualTo(ONE);
        assertThat(bucket.list("data/")).isEqualTo(Map.of("data/x/large", (long) large.length));

        bucket.delete("data/x/large");
        bucket.delete("data/x/large");
        assertThat(bucket.list("data/")).isEmpty();
        assertThat(bucket.list("runs/")).containsOnlyKeys("runs/1");
    }

    @Test
    void aListingGoesOnPastItsFirstPage() {
        Bucket bucket = s3("s3://vault/paged", s3.variables());
        List<String> names = IntStream.range(0, 1_005)
                .mapToObj(number -> "log/" + Archive.digits(number))
                .toList();
        names.parallelStream().forEach(name -> bucket.put(name, ONE));
        assertThat(bucket.list("log/").keySet()).containsExactlyElementsOf(names);
    }

    @Test
    void aDatabaseGoesThroughS3AndComesBack() {
        Bucket bucket = s3("s3://vault/whole", s3.variables());
        try (SteppedServer server =
                new SteppedServer(new SimulatedDisk(0), bucket, SteppedServer.ROOMY, SteppedServer.newClock())) {
            server.settle().putUser(1);
            server.settle();
            assertThat(SteppedServer.contents(SteppedServer.restore(bucket, Restore.LATEST)))
                    .isEqualTo(server.contents());
        }
    }

    @Test
    void whatCannotBeReachedIsNotEmpty() throws IOException {
        Map<String, String> wrong = new HashMap<>(s3.variables());
        wrong.put("AWS_SECRET_ACCESS_KEY", "another-made-up-secret");
        Path gone = folder.resolve("mount");
        Bucket unmounted = new Folder(gone, true);
        assertThat(unmounted.list("runs/")).isEmpty();
        Files.delete(gone);

        Map.of(
                        "403 SignatureDoesNotMatch",
                        s3("s3://vault", wrong),
                        "404 NoSuchBucket",
                        s3("s3://absent", s3.variables()),
                        "No such file",
                        unmounted,
                        "ot a directory",
                        new Folder(Files.createFile(folder.resolve("file")), true))
                .forEach((why, bucket) -> {
                    assertThatThrownBy(() -> new Archive(bucket).isEmpty()).hasMessageContaining(why);
                    assertThatThrownBy(() -> bucket.get("runs/1")).hasMessageContaining(why);
                    assertThatThrownBy(() -> bucket.put("runs/1", ONE)).hasMessageContaining(why);
                });
        assertThat(gone).doesNotExist();
    }

    @Test
    void aBusyStoreAndAReplyThatBreaksOffAreTriedAgain() throws IOException {
        AtomicInteger calls = new AtomicInteger();
        withStore(
                exchange -> {
                    int call = calls.incrementAndGet();
                    exchange.sendResponseHeaders(call == 1 ? 503 : 200, call == 2 ? 100 : 1);
                    exchange.getResponseBody().write(ONE);
                    exchange.getResponseBody().flush();
                    exchange.getResponseBody().close();
                },
                bucket -> assertThat(bucket.get("runs/1")).isEqualTo(ONE));
        assertThat(calls).hasValue(3);
    }

    @ParameterizedTest
    @CsvSource({"403, it answers 403 InvalidAccessKeyId", "200, not an S3 listing", "301, check AWS_REGION"})
    void anErrorNeverQuotesWhatTheStoreSaid(int status, String words) throws IOException {
        withStore(
                exchange -> {
                    byte[] body = ("<Error><Code>InvalidAccessKeyId</Code><AWSAccessKeyId>" + S3Server.KEY
                                    + "</AWSAccessKeyId></Error>")
                            .getBytes(UTF_8);
                    exchange.sendResponseHeaders(status, body.length);
                    exchange.getResponseBody().write(body);
                    exchange.close();
                },
                bucket -> assertThatThrownBy(() -> bucket.list("runs/"))
                        .hasMessageContaining(words)
                        .hasMessageNotContaining(S3Server.KEY)
                        .hasNoCause());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStoreThatStallsIsGivenUpOn(boolean afterHeaders) throws IOException {
        HttpServer store = store(exchange -> {
            if (afterHeaders) {
                exchange.sendResponseHeaders(200, 10);
                exchange.getResponseBody().flush();
            }
        });
        try {
            URL url = URI.create("http://127.0.0.1:" + store.getAddress().getPort())
                    .toURL();
            assertThatThrownBy(() -> new S3Transport().request(url, "GET", Map.of(), null, 5_000, 200))
                    .isInstanceOf(IOException.class);
        } finally {
            store.stop(0);
        }
    }

    /** Only addresses are made here; nothing is sent. */
    @ParameterizedTest
    @CsvSource({
        "s3://b-1/p/q/, , , , https://b-1.s3.us-east-1.amazonaws.com/p/q/x",
        "s3://b.1, eu-west-1, , , https://s3.eu-west-1.amazonaws.com/b.1/x",
        "s3://b-1, cn-north-1, , path, https://s3.cn-north-1.amazonaws.com.cn/b-1/x",
        "s3://b-1/a b, , http://127.0.0.1:9000/, , http://127.0.0.1:9000/b-1/a%20b/x",
        "s3://b-1, auto, https://store.example:443/s3, virtual, https://b-1.store.example/s3/x"
    })
    void aBucketIsNamedInTheHostOrThePath(String location, String region, String endpoint, String style, String url) {
        Map<String, String> variables = new HashMap<>();
        variables.put("AWS_DEFAULT_REGION", region);
        variables.put("AWS_ENDPOINT_URL", endpoint);
        variables.put("AWS_S3_ADDRESSING_STYLE", style);
        assertThat(S3Address.of(location, variables::get).urlOf("x")).isEqualTo(url);
    }

    @ParameterizedTest
    @CsvSource({
        "s3://key:hush@vault/p, AWS_REGION, r, without credentials",
        "s3://vault/a/../b, AWS_REGION, r, s3://BUCKET/PREFIX",
        "gs://vault, AWS_REGION, r, s3://BUCKET/PREFIX",
        "s3://vault, AWS_ENDPOINT_URL, http://key:hush@127.0.0.1, AWS_ENDPOINT_URL",
        "s3://vault, AWS_SESSION_TOKEN, hush hush, AWS_SESSION_TOKEN",
        "s3://vault, AWS_SECRET_ACCESS_KEY, , AWS_SECRET_ACCESS_KEY",
        "s3://vault, AWS_S3_ADDRESSING_STYLE, virtual, no host name"
    })
    void aWrongSettingIsNamedAndNotQuoted(String location, String variable, String value, String words) {
        Map<String, String> variables = new HashMap<>(s3.variables());
        variables.put(variable, value);
        assertThatThrownBy(() -> Archive.at(location, variables::get, false))
                .hasMessageContaining(words)
                .hasMessageNotContaining("hush");
    }

    private static Bucket s3(String location, Map<String, String> variables) {
        return new S3Bucket(S3Address.of(location, variables::get), variables::get);
    }

    private static void withStore(HttpHandler handler, Consumer<Bucket> test) throws IOException {
        HttpServer store = store(handler);
        try {
            test.accept(s3("s3://vault", S3Server.variables(store.getAddress().getPort())));
        } finally {
            store.stop(0);
        }
    }

    private static HttpServer store(HttpHandler handler) throws IOException {
        HttpServer store = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        store.createContext("/", handler);
        store.start();
        return store;
    }
}
