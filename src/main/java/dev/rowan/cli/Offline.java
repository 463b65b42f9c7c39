package dev.rowan.cli;

import dev.rowan.disk.Disk;
import dev.rowan.disk.LocalDisk;
import dev.rowan.engine.DataDirectory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that work on a data directory while no server has it open. */
final class Offline {
    private Offline() {}

    @Command(
            name = "check",
            description = "Verify every page, tree, count and index of a stopped database, after recovering it.")
    static final class Check implements Callable<Integer> {
        private final Terminal terminal;

        @Mixin
        private DataOptions data = new DataOptions();

        Check(Terminal terminal) {
            this.terminal = terminal;
        }

        @Override
        public Integer call() {
            try (Disk disk = data.openExisting()) {
                List<String> problems = DataDirectory.check(disk, data.settings());
                problems.forEach(problem -> terminal.out().println(Logs.printable(problem)));
                String verdict = problems.isEmpty()
                        ? " is sound"
                        : DataDirectory.canRepair(disk, data.settings())
                                ? " is damaged, but no row is lost; 'compact' repairs it"
                                : " is damaged; restore a backup, or export the rows that can still be read";
                terminal.out().println(data.directory + verdict);
                return problems.isEmpty() ? 0 : 1;
            }
        }
    }

    @Command(
            name = "compact",
            description =
                    "Rewrite a stopped database without its free space, and mend its indexes. Needs room for the copy.")
    static final class Compact implements Runnable {
        private final Terminal terminal;

        @Mixin
        private DataOptions data = new DataOptions();

        Compact(Terminal terminal) {
            this.terminal = terminal;
        }

        @Override
        public void run() {
            try (Disk disk = data.openExisting()) {
                DataDirectory.Compaction done = DataDirectory.compact(disk, data.settings());
                terminal.out()
                        .println("Compacted " + data.directory + " from " + done.pagesBefore() + " to "
                                + done.pagesAfter() + " pages of " + done.pageBytes() + " bytes");
            }
        }
    }

    @Command(
            name = "restore",
            description = "Verify a backup and make a new data directory of it. Never overwrites a database.")
    static final class Restore implements Runnable {
        private final Terminal terminal;

        @Parameters(paramLabel = "FILE", description = "The backup, or - for standard input.")
        private Path file = Path.of("");

        @Mixin
        private DataOptions data = new DataOptions();

        @Option(
                names = "--cluster",
                description = "Make it a node of a new cluster. Restore the same backup for every node.")
        private boolean cluster;

        Restore(Terminal terminal) {
            this.terminal = terminal;
        }

        @Override
        public void run() {
            try (InputStream backup = file.toString().equals("-") ? System.in : Files.newInputStream(file);
                    Disk disk = LocalDisk.open(data.directory)) {
                int pages = DataDirectory.restore(backup, file.toString(), disk, data.settings(), cluster);
                terminal.out().println("Restored " + pages + " verified pages into " + data.directory);
            } catch (IOException e) {
                throw new Failure("read " + file, e);
            }
        }
    }
}
