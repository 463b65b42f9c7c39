package dev.rowan.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.RowanProcess;
import dev.rowan.archive.S3Server;
import dev.rowan.disk.LocalDisk;
import dev.rowan.engine.Engine;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The manual's two disasters, with real processes. */
class ArchiveIT {
    private static final String ROWS = "/v1/tables/users/rows";

    @TempDir
    Path folder;

    @Test
    void aServerThatLosesItsDiskComesBackFromS3() throws Exception {
        try (S3Server s3 = new S3Server()) {
            String[] options = {
                "--archive", "s3://" + S3Server.BUCKET + "/shop", "--restore-if-empty", "--log-level", "debug"
            };
            try (RowanProcess first = new RowanProcess(folder.resolve("first"), s3.variables(), options)) {
                insert(first, "ada");
                awaitMetadata(first, "\"archive\":{\"behindSeconds\":0.0,\"error\":null}");
                assertThat(first.log()).doesNotContain(S3Server.KEY, S3Server.SECRET);
            }
            try (RowanProcess second = new RowanProcess(folder.resolve("second"), s3.variables(), options)) {
                assertThat(second.call("GET", ROWS, null).body()).contains("ada");
            }
        }
    }

    @Test
    void aMistakeIsUndoneAfterAnOutageAndTheOldServerStopsTakingWrites() throws Exception {
        Path archive = folder.resolve("archive");
        Path restored = folder.resolve("restored");
        try (RowanProcess old = new RowanProcess(folder.resolve("old"), "--archive", archive.toString())) {
            awaitMetadata(old, "\"behindSeconds\":0.0,");
            Files.move(archive, folder.resolve("away"));
            insert(old, "ada");
            Instant before = Instant.now();
            assertThat(old.call("DELETE", ROWS + "?all=true", null).statusCode())
                    .isEqualTo(200);
            awaitMetadata(old, "No such file or directory");
            assertThat(old.call("GET", "/metrics", null).body()).contains("rowan_archive_failing 1.0");
            Files.move(folder.resolve("away"), archive);
            awaitMetadata(old, "\"behindSeconds\":0.0,\"error\":null");

            assertThat(MainTest.run(Map.of(), "restore", "--archive", archive, "--at", before, "--data", restored)
                            .out())
                    .startsWith("Restored the state of ");
            try (RowanProcess next = new RowanProcess(restored, "--archive", archive.toString())) {
                awaitMetadata(old, "superseded");
                assertThat(old.call("POST", ROWS, user("late")).statusCode()).isEqualTo(503);
                assertThat(old.call("GET", ROWS, null).statusCode()).isEqualTo(200);
                insert(next, "bob");
                assertThat(next.stop()).isZero();
            }
        }
        assertThat(MainTest.run(Map.of(), "restore", "--archive", archive, "--list")
                        .out())
                .matches("\\S+Z to \\S+Z\\R  from here on, a restored .*\\R\\S+Z to \\S+Z\\R");
        assertThat(MainTest.run(
                                Map.of("ROWAN_ARCHIVE", archive.toString()),
                                "restore",
                                "--data",
                                folder.resolve("last"))
                        .status())
                .isZero();
        try (Engine last = Engine.open(LocalDisk.open(folder.resolve("last")), TestEngine.settings(4096, 1 << 20));
                View view = last.read()) {
            assertThat(TestEngine.rows(view, "users")).containsExactly("1|ada|e", "2|bob|e");
        }
        assertThat(MainTest.run(Map.of(), "--port", 0, "--archive", archive, "--data", folder.resolve("old"))
                        .err())
                .contains("superseded");
        assertThat(MainTest.run(Map.of(), "--port", 0, "--archive", archive, "--data", folder.resolve("new"))
                        .err())
                .contains("--restore-if-empty");
        assertThat(folder.resolve("new")).doesNotExist();
    }

    @Test
    void anArchiveThatCannotBeReachedIsNotTakenForEmpty() throws IOException {
        Path archive = Files.createFile(folder.resolve("file")).resolve("archive");
        RowanProcess.Ended ended = MainTest.run(
                Map.of(), "--port", 0, "--archive", archive, "--restore-if-empty", "--data", folder.resolve("data"));

        assertThat(ended.status()).isEqualTo(1);
        assertThat(ended.err()).contains("cannot list the archive").hasLineCount(1);
        assertThat(folder.resolve("data")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({
        "--restore-if-empty, needs --archive",
        "--archive-keep 1d, needs --archive",
        "--archive a --archive-keep 7, 7d",
        "--archive a --restore-if-empty --node a --peers a=127.0.0.1:1, does not go with --node",
        "restore, FILE",
        "restore backup --archive a, does not go with",
        "restore --archive a --at 2026-03-01T14:05:00, with its zone"
    })
    void wrongUsageIsNamed(String line, String words) {
        RowanProcess.Ended ended = MainTest.run(Map.of(), (Object[]) line.split(" "));
        assertThat(ended.err()).contains(words);
        assertThat(ended.status()).isEqualTo(2);
    }

    private static String user(String name) {
        return "{\"username\":\"" + name + "\",\"email\":\"e\"}";
    }

    private static void insert(RowanProcess server, String name) throws Exception {
        assertThat(server.call("POST", ROWS, user(name)).statusCode()).isEqualTo(201);
    }

    private static void awaitMetadata(RowanProcess server, String words) {
        Eventually.holds(
                "the metadata has " + words,
                () -> server.call("GET", "/v1/metadata", null).body().contains(words));
    }
}
