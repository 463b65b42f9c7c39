package dev.rowan.cli;

import dev.rowan.cluster.Recovery;
import dev.rowan.disk.Disk;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** For when a cluster has lost most of its nodes for good. */
@Command(
        name = "recover",
        description =
                "Make a stopped cluster node's directory a single server's, with every write in its log. Needs room for a copy.")
final class Recover implements Runnable {
    private final Terminal terminal;

    @Mixin
    private DataOptions data = new DataOptions();

    @Option(
            names = "--dry-run",
            description =
                    "Only print the log's last term and index. Of several nodes, recover the one with the highest.")
    private boolean dryRun;

    Recover(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        try (Disk disk = data.openExisting()) {
            Recovery.End end =
                    dryRun ? Recovery.inspect(data.directory) : Recovery.run(data.directory, disk, data.settings());
            String position = "term " + end.term() + ", index " + end.index();
            terminal.out()
                    .println(
                            dryRun
                                    ? "The log of " + data.directory + " ends at " + position
                                    : "Recovered " + data.directory + " up to " + position
                                            + "; serve it without --node and --peers");
        }
    }
}
