package dev.rowan.cli;

import dev.rowan.disk.Disk;
import dev.rowan.engine.DataDirectory;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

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
                                : " is damaged; restore a backup or an archive, or 'salvage' the rows that can still be read";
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
}
