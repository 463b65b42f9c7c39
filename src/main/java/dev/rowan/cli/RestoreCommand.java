package dev.rowan.cli;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.archive.Archive;
import dev.rowan.archive.Coverage;
import dev.rowan.archive.Restore;
import dev.rowan.disk.Disk;
import dev.rowan.disk.LocalDisk;
import dev.rowan.engine.DataDirectory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Makes a data directory of a backup, or of a moment in an archive. */
@Command(
        name = "restore",
        description =
                "Verify a backup or an archive, and make a new data directory of it. Never overwrites a database.")
final class RestoreCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", arity = "0..1", description = "The backup, or - for standard input.")
    private @Nullable Path file;

    @Option(names = "--archive", paramLabel = ArchiveOptions.LABEL, description = "The archive, in place of a backup.")
    private @Nullable String location;

    @Option(
            names = "--at",
            paramLabel = "TIME",
            converter = Values.Moment.class,
            description = "The archive's last state at or before this RFC 3339 time (default: its latest).")
    private @Nullable Long micros;

    @Option(names = "--list", description = "Only print the times that the archive can reach.")
    private boolean lists;

    @Mixin
    private DataOptions data = new DataOptions();

    @Option(
            names = "--cluster",
            description = "Make it a node of a new cluster. Restore the same backup, or the same time, for every node.")
    private boolean cluster;

    RestoreCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    static Restore.Result fromArchive(Archive archive, long micros, DataOptions data, boolean cluster) {
        try (Disk disk = LocalDisk.open(data.directory);
                Progress.Count bar = new Progress.Count("Restoring, KiB")) {
            return Restore.run(
                    archive,
                    micros,
                    disk,
                    data.settings(),
                    cluster,
                    (done, total) -> bar.show(done >> 10, total >> 10));
        }
    }

    @Override
    public Integer call() {
        if (file != null) {
            // A server's environment may name its archive, which must not stand in the way of a backup.
            if (micros != null
                    || lists
                    || (location != null
                            && !location.equals(terminal.environment().get("ROWAN_ARCHIVE")))) {
                throw new Usage("a backup's FILE does not go with --archive, --at or --list");
            }
            fromBackup(file);
            return 0;
        }
        if (location == null) {
            throw new Usage("name a backup's FILE, or an archive with --archive");
        }
        Archive archive = ArchiveOptions.locate(location, terminal.environment(), false);
        if (lists) {
            return list(archive);
        }
        Restore.Result result = fromArchive(archive, requireNonNullElse(micros, Restore.LATEST), data, cluster);
        result.flaws().forEach(flaw -> terminal.err().println("rowan: restored all the same, though " + flaw));
        terminal.out().println("Restored the state of " + Coverage.format(result.micros()) + " into " + data.directory);
        return 0;
    }

    private void fromBackup(Path name) {
        try (InputStream backup = name.toString().equals("-") ? System.in : Files.newInputStream(name);
                Disk disk = LocalDisk.open(data.directory)) {
            int pages = DataDirectory.restore(backup, name.toString(), disk, data.settings(), cluster);
            terminal.out().println("Restored " + pages + " verified pages into " + data.directory);
        } catch (IOException e) {
            throw new Failure("read " + name, e);
        }
    }

    private int list(Archive archive) {
        Coverage coverage = Coverage.of(archive);
        Coverage.Span before = null;
        for (Coverage.Span span : coverage.spans()) {
            if (before != null && !span.adjoins(before)) {
                terminal.out().println("  gap: the times in between cannot be reached");
            }
            if (before != null && !span.history().equals(before.history())) {
                terminal.out().println("  from here on, a restored directory continued the archive");
            }
            terminal.out().println(Coverage.format(span.fromMicros()) + " to " + Coverage.format(span.toMicros()));
            before = span;
        }
        coverage.flaws().forEach(flaw -> terminal.err().println("rowan: " + flaw));
        if (before == null) {
            throw new Failure("the archive " + archive + " holds no state that can be restored");
        }
        return coverage.flaws().isEmpty() ? 0 : 1;
    }
}
