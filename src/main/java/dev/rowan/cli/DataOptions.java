package dev.rowan.cli;

import dev.rowan.disk.Disk;
import dev.rowan.disk.LocalDisk;
import dev.rowan.engine.DataDirectory;
import dev.rowan.engine.Settings;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The options of every command that opens a data directory. */
final class DataOptions {
    @Option(names = "--data", paramLabel = "DIR", description = "The data directory (default: ./data).")
    Path directory = Path.of("data");

    @Option(
            names = "--cache-size",
            paramLabel = "SIZE",
            converter = Values.Size.class,
            description = "Memory for pages, such as 64m (default: a quarter of the heap).")
    long cacheBytes = Settings.defaultCacheBytes();

    Settings settings() {
        return Settings.of(Settings.DEFAULT_PAGE_BYTES, cacheBytes);
    }

    /** For the commands that must not leave a new database behind a mistyped path. */
    Disk openExisting() {
        requireExisting();
        return LocalDisk.open(directory);
    }

    void requireExisting() {
        if (!DataDirectory.exists(directory)) {
            throw new Failure("there is no database in " + directory + "; name its directory with --data");
        }
    }
}
