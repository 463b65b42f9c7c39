package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.RowanProcess;
import dev.rowan.http.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class MainTest {
    @RegisterExtension
    final TestServer rowan = new TestServer();

    @TempDir
    Path folder;

    @Test
    void helpNamesEveryCommandAndOption() {
        assertThat(run(Map.of(), "--help").out())
                .contains(
                        "serve",
                        "check",
                        "compact",
                        "restore",
                        "inspect",
                        "import",
                        "export",
                        "backup",
                        "--cache-size",
                        "--tls-cert",
                        "ROWAN_READ_TOKEN");
        assertThat(run(Map.of(), "import", "--help").out()).contains("--table", "--date-order");
        assertThat(run(Map.of(), "--version").out()).contains("Rowan", "file format 2");
    }

    @Test
    void aWrongOptionOrVariableNamesItself() {
        assertUsage(run(Map.of(), "--prot", "1"), "--prot");
        assertUsage(run(Map.of(), "sevre"), "'sevre' is not a command");
        assertUsage(run(Map.of(), "keys", "revoke"), "keys revoke billing");
        assertUsage(run(Map.of(), "export", "out.xls", "--table", "t"), "--format");
        assertUsage(run(Map.of(), "import", "-", "--table", "t", "--type", "zip"), "COLUMN=TYPE");
        assertUsage(run(Map.of(), "--page-size", "1000"), "--page-size");
        assertUsage(run(Map.of("ROWAN_CACHE_SIZE", "lots")), "ROWAN_CACHE_SIZE");
        assertUsage(run(Map.of("ROWAN_PORT", "70000")), "ROWAN_PORT");
        assertUsage(run(Map.of("ROWAN_ALLOW_ANONYMOUS", "maybe")), "ROWAN_ALLOW_ANONYMOUS");
        assertUsage(run(Map.of(), "--node", "a"), "--peers");
        assertUsage(run(Map.of(), "--node", "a", "--peers", "b=127.0.0.1:1"), "not one of --peers");
        assertUsage(run(Map.of(), "--node", "a", "--peers", "a=127.0.0.1:1,b=other.example:1"), "--allow-plain-peers");
        assertUsage(run(Map.of(), "--tls-key", "key.pem"), "--tls-cert");
        assertUsage(run(Map.of(), "--public-url", "https://example.com/db"), "--allow-anonymous");
        assertUsage(run(Map.of(), "--public-url", "example.com"), "a whole URL");
        assertUsage(run(Map.of(), "--public-url", "https://example.com/a%20b"), "only letters");
        assertUsage(run(Map.of(), "export", "--table", "pr\uFFFDnom"), "LC_ALL");
        assertUsage(run(Map.of(), "--data", ""), "not a path");
        assertUsage(run(Map.of(), "--host", "0.0.0.0"), "--allow-anonymous");
    }

    @Test
    void anEmptyTokenIsAMistakeAndNotAnOpenServer() {
        assertThat(run(Map.of("ROWAN_TOKEN", "")).err()).contains("ROWAN_TOKEN must hold a token");
        assertThat(run(Map.of("ROWAN_TOKEN_FILE", folder.resolve("none").toString()))
                        .err())
                .contains("ROWAN_TOKEN_FILE", "no such file");
    }

    /** A loop of links stands in for a lack of permission, which does not stop the root user. */
    @Test
    void aDirectoryThatCannotBeReadIsNotSaidToBeEmpty() throws IOException {
        assertThat(run(Map.of(), "check", "--data", folder).err()).contains("there is no database");
        Files.createSymbolicLink(folder.resolve("rowan.db"), Path.of("rowan.db"));
        assertThat(run(Map.of(), "check", "--data", folder).err()).contains("cannot read the data directory");
    }

    @Test
    void anEmptySchemaFileIsCalledAFile() throws IOException {
        Path file = Files.writeString(folder.resolve("schema.json"), "\n");
        assertThat(run(Map.of(), "--schema", file, "--data", folder, "--port", 0)
                        .err())
                .contains("the file is empty");
    }

    @Test
    void aFileGoesInAndComesOutQuietly() throws IOException {
        Path file = Files.writeString(folder.resolve("in.csv"), "id,day\n1,03/04/2026\n");
        RowanProcess.Ended refused = run(Map.of(), "import", file, "--table", "t", "--url", rowan.url());
        assertThat(refused.status()).isEqualTo(1);
        assertThat(refused.err())
                .startsWith("rowan: line 2: ")
                .contains("--date-order dmy")
                .hasLineCount(1);
        assertThat(run(Map.of(), "import", file, "--table", "a b", "--url", rowan.url())
                        .err())
                .contains("cannot name a table");
        RowanProcess.Ended imported =
                run(Map.of("ROWAN_URL", rowan.url(), "ROWAN_TABLE", "t"), "import", file, "--date-order", "dmy");
        assertThat(imported.out()).startsWith("1 inserted, 0 updated, 0 ignored in t\n");
        assertThat(imported.err()).isEmpty();
        assertThat(run(Map.of(), "export", "--table", "t", "--url", rowan.url()))
                .isEqualTo(new RowanProcess.Ended(0, "id,day\r\n1,2026-04-03\r\n", ""));
        run(Map.of(), "export", folder.resolve("out.ndjson.gz"), "--table", "t", "--url", rowan.url());
        try (InputStream unzipped = new GZIPInputStream(Files.newInputStream(folder.resolve("out.ndjson.gz")))) {
            assertThat(unzipped).hasContent("{\"id\":1,\"day\":\"2026-04-03\"}");
        }
    }

    @Test
    void everyImportParameterIsAFlagAndAWorkbookGoesOutAndIn() throws IOException {
        Map<String, String> url = Map.of("ROWAN_URL", rowan.url());
        Path csv = Files.writeString(
                folder.resolve("in.csv"),
                "Bank,1\nid,a=b,note\nno,-,-\n# paused\n1,501,\"x\\ty\n2,NA,\\N\nTotal,501,\n");
        String flags = "--header 2 --skip-first 1 --skip-last 1 --comment # --quote none --escape backslash"
                + " --null NA --null \\N --type a=b=text --table t";
        run(
                url,
                Stream.concat(Stream.of("import", csv), Stream.of(flags.split(" ")))
                        .toArray());
        Path workbook = folder.resolve("t.xlsx");
        run(url, "export", workbook, "--table", "t");
        run(url, "import", workbook, "--table", "twin", "--sheet", "t");
        assertThat(run(url, "export", "--table", "twin").out())
                .isEqualTo("id,\"a=b\",note\r\n1,501,\"\"\"x\ty\"\r\n2,,\r\n");

        Path json = Files.writeString(folder.resolve("in.json"), "{\"a\":[{\"id\":1}],\"b\":[{\"id\":2}]}");
        assertThat(run(url, "import", json, "--table", "doc").err()).contains("pass --path a, or --path b");
        assertThat(run(url, "import", json, "--table", "doc", "--path", "b").out())
                .startsWith("1 inserted");
    }

    @Test
    void aFlagAndItsVariableAgreeAndTheFlagWinsIfTheyDoNot() throws IOException {
        Path file = Files.writeString(folder.resolve("in.csv"), "id,a\n1,x\n");
        for (String value : new String[] {"true", "false"}) {
            Map<String, String> variables = Map.of("ROWAN_URL", rowan.url(), "ROWAN_DRY_RUN", value);
            assertThat(run(variables, "import", file, "--table", "t", "--dry-run")
                            .out())
                    .startsWith("Dry run");
        }
        Map<String, String> dry = Map.of("ROWAN_URL", rowan.url(), "ROWAN_DRY_RUN", "true");
        assertThat(run(dry, "import", file, "--table", "t").out()).startsWith("Dry run");
        rowan.get("/v1/tables/t").is(404);
        assertThat(run(dry, "import", file, "--table", "t", "--dry-run=false").out())
                .startsWith("1 inserted");
    }

    @Test
    void aVariableIsTakenAsItIsWritten() {
        for (String name : new String[] {"a$$b", "${user.home}", "_NULL_", "a=b", "@c"}) {
            assertThat(run(Map.of("ROWAN_DATA", name), "check").err()).contains("no database in " + name + ";");
        }
    }

    @Test
    void thePortThatKubernetesSetsIsNotOurs() {
        assertUsage(run(Map.of("ROWAN_PORT", "tcp://10.0.0.7:8080"), "--tls-key", "key.pem"), "go together");
    }

    @Test
    void aDashIsStandardOutput() {
        Map<String, String> url = Map.of("ROWAN_URL", rowan.url());
        assertThat(run(url, "export", "-", "--table", "users").out()).isEqualTo("id,username,email\r\n");
        assertThat(run(url, "backup", "-").out()).contains("Rowan data");
        assertThat(Path.of("-")).doesNotExist();
    }

    @Test
    void aBackupIsRestoredCheckedAndCompacted() throws IOException {
        rowan.post(TestServer.USERS + "/rows", TestServer.users(LongStream.range(0, 1_000)))
                .is(201);
        rowan.call("DELETE", TestServer.USERS + "/rows?where.id=gt.4", null).is(200);
        Path backup = folder.resolve("backup");
        Path data = folder.resolve("data");
        assertThat(run(Map.of(), "backup", backup, "--url", rowan.url()).status())
                .isZero();
        assertThat(Files.readString(backup, ISO_8859_1))
                .as("deleted rows stay behind")
                .doesNotContain("person500@");
        assertThat(run(Map.of(), "check", "--data", data).err()).contains("no database");
        assertThat(data).doesNotExist();
        assertThat(run(Map.of(), "restore", backup, "--data", data).status()).isZero();
        assertThat(run(Map.of(), "restore", backup, "--data", data).err()).contains("already holds");
        assertThat(run(Map.of(), "compact", "--data", data).out()).contains("to 4 pages");
        assertThat(run(Map.of(), "check", "--data", data).out()).contains("is sound");
        Files.writeString(
                data.resolve("rowan.db"),
                Files.readString(data.resolve("rowan.db"), ISO_8859_1).replace("person3@", "person4@"),
                ISO_8859_1);
        RowanProcess.Ended damaged = run(Map.of(), "check", "--data", data);
        assertThat(damaged.status()).isEqualTo(1);
        assertThat(damaged.out()).contains("page 3 of rowan.db is damaged");
    }

    @Test
    void inspectPrintsTheLayoutTheCountsAndTheTree() throws IOException {
        rowan.post(TestServer.USERS + "/rows", TestServer.users(LongStream.range(0, 30)))
                .is(201);
        Path file = folder.resolve("users.db");
        run(Map.of(), "export", file, "--table", "users", "--format", "course", "--url", rowan.url());
        String tree = rowan.get(TestServer.USERS + "/tree?format=text").text();
        assertThat(run(Map.of(), "inspect", file))
                .isEqualTo(new RowanProcess.Ended(
                        0, "Layout: course\nPages: 5\nRows: 30\n" + tree + "No rule is broken.\n", ""));
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 8192));
        assertThat(run(Map.of(), "inspect", file).status()).isEqualTo(1);
    }

    @Test
    void usersTextCannotStartALogLine() {
        assertThat(Logs.printable("a\nERROR \u001B[2J")).isEqualTo("a\\u000aERROR \\u001b[2J");
    }

    private static void assertUsage(RowanProcess.Ended ended, String named) {
        assertThat(ended.err()).contains(named).doesNotContain("\tat ");
        assertThat(ended.status()).isEqualTo(2);
    }

    static RowanProcess.Ended run(Map<String, String> environment, Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int status = Main.run(
                Stream.of(arguments).map(String::valueOf).toList(),
                environment,
                new PrintStream(out, true, UTF_8),
                new PrintStream(err, true, UTF_8));
        return new RowanProcess.Ended(status, out.toString(UTF_8), err.toString(UTF_8));
    }

    @Test
    void readyExitsWithZeroOnlyWhileWritesAreAccepted() {
        Map<String, String> port =
                Map.of("ROWAN_PORT", Integer.toString(URI.create(rowan.url()).getPort()));
        assertThat(run(port, "ready").status()).isZero();
        rowan.db.engine.stopWriting();
        assertThat(run(port, "ready").err()).contains("not ready", "stopping");
    }
}
