package dev.rowan.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.LocalDisk;
import dev.rowan.page.DataFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;

/** The data directory's {@code raft} folder: Ratis's log, whose node it is, and the entry of the last snapshot. */
final class RaftFolder {
    private static final String NAME = "raft";

    private final Path path;

    RaftFolder(Path dataDirectory) {
        this.path = dataDirectory.resolve(NAME);
    }

    Path path() {
        return path;
    }

    /** Refuses another node's folder, and one that does not go with the data file. */
    void claim(String node, LocalCopy copy) {
        String owner = read("node");
        TermIndex snapshot = snapshot();
        if (owner != null && !owner.equals(node)) {
            throw new CannotOpenException("the data directory belongs to node " + owner + ", not " + node);
        }
        if (owner == null ? copy.hasJoined() : snapshot != null && !copy.covers(snapshot.getIndex())) {
            throw new CannotOpenException(
                    DataFile.NAME
                            + " and the raft folder do not belong together; empty the data directory, and the node will fetch a copy from its peers");
        }
        if (owner == null) {
            write("node", node);
        }
    }

    @Nullable
    TermIndex snapshot() {
        String text = read("snapshot");
        if (text != null && !text.matches("\\d{1,18} \\d{1,18}")) {
            throw new CannotOpenException(
                    "raft/snapshot is damaged; empty the data directory, and the node will fetch a copy from its peers");
        }
        return text == null
                ? null
                : TermIndex.valueOf(Long.parseLong(text.split(" ", 2)[0]), Long.parseLong(text.split(" ", 2)[1]));
    }

    void setSnapshot(TermIndex entry) {
        write("snapshot", entry.getTerm() + " " + entry.getIndex());
    }

    private @Nullable String read(String name) {
        try {
            return Files.exists(path.resolve(name))
                    ? Files.readString(path.resolve(name), ISO_8859_1).strip()
                    : null;
        } catch (IOException e) {
            throw new CannotOpenException("cannot read raft/" + name + ": " + e.getMessage(), e);
        }
    }

    private void write(String name, String text) {
        byte[] line = (text + "\n").getBytes(UTF_8);
        try (Disk folder = LocalDisk.open(path)) {
            try (DiskFile file = folder.create(name + ".new")) {
                file.write(0, line, 0, line.length);
                file.sync();
            }
            folder.rename(name + ".new", name);
            folder.syncDirectory();
        }
    }
}
