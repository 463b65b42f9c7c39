package dev.rowan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the manual's console examples against the jar, and compares what they print. */
class ManualIT {
    private static final Pattern BLOCK = Pattern.compile("(?s)```console\n(.*?)```");
    private static final Pattern EXAMPLE = Pattern.compile("(?m)^\\$ (.*)\n((?:[^$].*\n)*)");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"README.md", "docs/tour.md", "docs/tables.md"})
    void everyExamplePrintsWhatThePageShows(String page) throws Exception {
        List<MatchResult> examples = BLOCK.matcher(Files.readString(Path.of(page)))
                .results()
                .flatMap(block -> EXAMPLE.matcher(block.group(1)).results())
                .toList();
        assertThat(examples).hasSizeGreaterThanOrEqualTo(4);
        assumeTrue(shell("command -v curl").contains("curl"), "curl is not installed");
        try (RowanProcess server = new RowanProcess(folder.resolve("data"))) {
            for (MatchResult example : examples) {
                assertThat(shell(example.group(1).replace("localhost:8080", server.url())))
                        .as(example.group(1))
                        .isEqualTo(example.group(2));
            }
        }
    }

    private String shell(String line) throws IOException {
        Process shell = new ProcessBuilder("sh")
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        // Not as an argument, which the JDK would encode by the machine's locale.
        try (OutputStream script = shell.getOutputStream()) {
            script.write((line + "\n").getBytes(UTF_8));
        }
        return new String(shell.getInputStream().readAllBytes(), UTF_8);
    }
}
