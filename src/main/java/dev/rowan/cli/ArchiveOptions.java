package dev.rowan.cli;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.archive.Archive;
import dev.rowan.archive.Archiver;
import dev.rowan.archive.Coverage;
import dev.rowan.archive.Restore;
import dev.rowan.engine.DataDirectory;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** The options of a server that archives. */
final class ArchiveOptions {
    static final String LABEL = "DIR|s3://BUCKET/PREFIX";

    @Option(
            names = "--archive",
            paramLabel = LABEL,
            description = "Copy every commit there, for 'restore --archive'. S3 takes the usual AWS_ variables.")
    private @Nullable String location;

    @Option(
            names = "--archive-keep",
            paramLabel = "TIME",
            converter = Values.Span.class,
            description = "How far back a restore can go, such as 36h (default: 7d).")
    private @Nullable Duration keep;

    @Option(
            names = "--restore-if-empty",
            description = "First restore an empty data directory from the archive, if that holds anything.")
    private boolean restoresIfEmpty;

    static Archive locate(String location, Environment environment, boolean creates) {
        try {
            return Archive.at(location, environment::get, creates);
        } catch (IllegalArgumentException e) {
            throw new Usage("--archive: " + e.getMessage());
        }
    }

    /** Checks the options, and touches nothing. Null without {@code --archive}. */
    @Nullable
    Archive archive(Environment environment, boolean inCluster) {
        if (restoresIfEmpty && inCluster) {
            throw new Usage("--restore-if-empty does not go with --node: an empty node gets its data from the others");
        }
        if (location == null && (restoresIfEmpty || keep != null)) {
            throw new Usage((restoresIfEmpty ? "--restore-if-empty" : "--archive-keep") + " needs --archive");
        }
        return location == null ? null : locate(location, environment, true);
    }

    Archiver archiver(Archive archive) {
        return new Archiver(archive, requireNonNullElse(keep, Duration.ofDays(7)));
    }

    /** For a single server. A new database beside an archive that has another would only be in a restore's way. */
    void prepare(Archive archive, DataOptions data) {
        if (DataDirectory.exists(data.directory)) {
            return;
        }
        if (!restoresIfEmpty) {
            if (isKnownToHoldData(archive)) {
                throw new Failure("the archive " + archive + " was written by another database, and " + data.directory
                        + " is empty; add --restore-if-empty to bring that one back, or name another archive");
            }
        } else if (!archive.isEmpty()) {
            Logger log = LoggerFactory.getLogger(Serve.class);
            log.info("Restoring {} from the archive {}", data.directory, archive);
            Restore.Result result = RestoreCommand.fromArchive(archive, Restore.LATEST, data, false);
            result.flaws().forEach(flaw -> log.warn("The restore did without an object: {}", flaw));
            log.info("Restored the state of {}", Coverage.format(result.micros()));
        }
    }

    private static boolean isKnownToHoldData(Archive archive) {
        return CompletableFuture.supplyAsync(() -> !archive.isEmpty())
                .exceptionally(unreachable -> false)
                .completeOnTimeout(false, 4, TimeUnit.SECONDS)
                .join();
    }
}
