package dev.rowan.cli;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.disk.Disk;
import dev.rowan.disk.LocalDisk;
import dev.rowan.engine.DataDirectory;
import dev.rowan.engine.Settings;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that opens a data directory. */
final class DataOptions {
    @Option(names = "--data", paramLabel = "DIR", description = "The data directory (default: ./data).")
    Path directory = Path.of("data");

    @Option(
            names = "--cache-size",
            paramLabel = "SIZE",
            converter = Values.Size.class,
            description = "Memory for pages, such as 64m (default: 64m, or a quarter of java -Xmx).")
    private @Nullable Long cacheBytes;

    Settings settings() {
        return settings(Settings.DEFAULT_PAGE_BYTES);
    }

    Settings settings(int pageBytes) {
        Heap heap = Heap.ofThisProcess();
        return Settings.of(pageBytes, requireNonNullElse(cacheBytes, heap.defaultCacheBytes()), heap.plannedBytes());
    }

    /** Whoever sizes the heap or the cache has Java's own way with memory, as a large heap is slow to collect in full. */
    void keepSmallUnlessSized() {
        Heap heap = Heap.ofThisProcess();
        if (!heap.isChosen() && cacheBytes == null) {
            HeapKeeper.start(heap.plannedBytes());
        }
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
