package dev.rowan.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Generates clients as docs/clients.md says, and compiles and runs the programs of src/test/clients with them. */
class GeneratedClientsTest {
    private static final Path SOURCES = Path.of("src/test/clients").toAbsolutePath();
    private static final Path MODULES = SOURCES.resolve("node_modules");
    private static final Path GENERATOR = SOURCES.resolve("tools/openapi-generator-cli.jar");
    private static final String PYTHON = System.getProperty("rowan.python", "/usr/bin/python3");
    private static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    @RegisterExtension
    final TestServer rowan = new TestServer();

    @TempDir
    Path work;

    private String output = "";

    @BeforeEach
    void createTables() throws IOException {
        for (JsonNode table :
                new ObjectMapper().readTree(SOURCES.resolve("tables.json").toFile())) {
            rowan.post("/v1/tables", table).is(201);
        }
        Files.write(
                work.resolve("openapi.json"),
                rowan.get("/v1/openapi.json").is(200).bytes());
    }

    @Test
    void typeScriptCompilesAndRuns() throws Exception {
        assumeInstalled(Files.isDirectory(MODULES) && succeeds("node", "--version"), "Node.js");
        Files.write(
                work.resolve("openapi.yaml"), rowan.get("/openapi.yaml").is(200).bytes());
        copy("package.json", "tsconfig.json", "expect.ts", "typed.ts", "general.ts");
        Path modules = Files.createSymbolicLink(work.resolve("node_modules"), MODULES);
        try {
            run("node", "node_modules/.bin/openapi-typescript", "openapi.json", "-o", "typed-api.ts");
            run("node", "node_modules/.bin/openapi-typescript", "openapi.yaml", "-o", "general-api.ts");
            run("node", "node_modules/.bin/tsc");
            run("node", "typed.js", rowan.url());
            run("node", "general.js", rowan.url());
        } finally {
            Files.delete(modules);
        }
        expectTheShop();
        rowan.get("/v1/tables/rain/count").has("/count", 3);
    }

    @Test
    void pythonPassesItsTypeCheckerAndRuns() throws Exception {
        assumeInstalled(
                Files.exists(GENERATOR) && succeeds(PYTHON, "-c", "import dateutil, mypy, pydantic, urllib3"),
                "Python with dateutil, mypy, pydantic and urllib3");
        copy("mypy.ini", "shop.py");
        boolean oldPydantic = succeeds(PYTHON, "-c", "import pydantic; assert pydantic.VERSION.startswith('1.')");
        run(
                JAVA,
                "-XX:TieredStopAtLevel=1",
                "-jar",
                GENERATOR.toString(),
                "generate",
                "--input-spec=openapi.json",
                "--generator-name=" + (oldPydantic ? "python-pydantic-v1" : "python"),
                "--package-name=rowan",
                "--global-property=apiDocs=false,apiTests=false,modelDocs=false,modelTests=false");
        run(PYTHON, "shop.py", rowan.url());
        run(PYTHON, "-m", "mypy", "--cache-dir=/dev/null", "shop.py");
        expectTheShop();
    }

    /** A program that ended early would have found no fault. */
    private void expectTheShop() {
        rowan.get("/v1/tables/stock/count").has("/count", 3);
    }

    private static void assumeInstalled(boolean installed, String what) {
        String message = "the test of a generated client needs " + what + ", and src/test/clients/install";
        if ("required".equals(System.getProperty("rowan.clients"))) {
            assertThat(installed).as(message).isTrue();
        } else if (!installed) {
            System.err.println("Skipped: " + message);
        }
        assumeTrue(installed, message);
    }

    private void copy(String... names) throws IOException {
        for (String name : names) {
            Files.copy(SOURCES.resolve(name), work.resolve(name));
        }
    }

    private void run(String... command) throws InterruptedException {
        boolean succeeded = succeeds(command);
        assertThat(succeeded).as("%s:%n%s", List.of(command), output).isTrue();
    }

    private boolean succeeds(String... command) throws InterruptedException {
        Path log = work.resolve("output.log");
        try {
            Process process = new ProcessBuilder(command)
                    .directory(work.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            try {
                boolean ended = process.waitFor(5, TimeUnit.MINUTES);
                output = Files.readString(log);
                return ended && process.exitValue() == 0;
            } finally {
                process.destroyForcibly();
            }
        } catch (IOException notInstalled) {
            output = notInstalled.toString();
            return false;
        }
    }
}
