package dev.rowan.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.LocalDisk;
import dev.rowan.page.DataFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;

/**
 * The data directory's {@code raft} folder: Ratis's log, whose node it is, and the entry of the last snapshot. Ratis
 * syncs its files but never their directory, so that is done here.
 */
final class RaftFolder implements AutoCloseable {
    static final String NAME = "raft";
    static final String ADVICE = "empty the data directory, and the node will fetch a copy from its peers";

    /** A segment whose name is durable. Holding it open keeps a new file of that name from getting its key. */
    private record Synced(
            Path path, FileChannel held, @Nullable Object key) {}

    private final Path path;
    private final Path logDirectory;

    /** Owned by the thread that writes Ratis's log. */
    private volatile @Nullable Synced synced;

    RaftFolder(Path path) {
        this.path = path;
        this.logDirectory = path.resolve(RaftSetup.GROUP.getUuid().toString()).resolve("current");
    }

    Path path() {
        return path;
    }

    /** Refuses another node's folder, and one that does not go with the data file. */
    void claim(String node, LocalCopy copy) {
        String owner = read("node");
        if (owner != null && !owner.equals(node)) {
            throw new CannotOpenException("the data directory belongs to node " + owner + ", not " + node);
        }
        requireMatch(copy);
        if (owner == null) {
            write("node", node);
        }
    }

    void requireMatch(LocalCopy copy) {
        TermIndex snapshot = snapshot();
        if (read("node") == null ? copy.hasJoined() : snapshot != null && !copy.covers(snapshot.getIndex())) {
            throw new CannotOpenException(DataFile.NAME + " and the raft folder do not belong together; " + ADVICE);
        }
    }

    StoredLog log() {
        try {
            return StoredLog.read(logDirectory, snapshot());
        } catch (IOException e) {
            throw new CannotOpenException("cannot read the Raft log: " + Causes.whole(e), e);
        }
    }

    /** Makes the log fit for Ratis to open, whatever ended the last run. */
    StoredLog prepare() {
        StoredLog log = log();
        try {
            log.repair();
            LocalDisk.createDurably(logDirectory.toAbsolutePath());
            LocalDisk.sync(logDirectory);
            return log;
        } catch (IOException e) {
            throw new CannotOpenException("cannot repair the Raft log: " + Causes.whole(e), e);
        }
    }

    @Nullable
    TermIndex snapshot() {
        String text = read("snapshot");
        if (text != null && !text.matches("\\d{1,18} \\d{1,18}")) {
            throw new CannotOpenException("raft/snapshot is damaged; " + ADVICE);
        }
        return text == null
                ? null
                : TermIndex.valueOf(Long.parseLong(text.split(" ", 2)[0]), Long.parseLong(text.split(" ", 2)[1]));
    }

    /** The members as of the snapshot are in a file of Ratis's, which must be durable first. */
    void setSnapshot(TermIndex entry) {
        syncNames();
        write("snapshot", entry.getTerm() + " " + entry.getIndex());
    }

    /** Makes Ratis's renames and deletions durable, such as that which records a vote. */
    void syncNames() {
        try {
            LocalDisk.sync(logDirectory);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Call before entries are synced: if they go to a new segment, its name must be durable too. */
    void syncNewSegment() throws IOException {
        Synced last = synced;
        if (last != null && last.key != null && last.key.equals(keyOf(last.path))) {
            return;
        }
        close();
        LocalDisk.sync(logDirectory);
        for (Path file : StoredLog.files(logDirectory)) {
            if (Segment.isOpen(file)) {
                synced = new Synced(file, FileChannel.open(file), keyOf(file));
                return;
            }
        }
    }

    @Override
    public void close() throws IOException {
        Synced last = synced;
        synced = null;
        if (last != null) {
            last.held.close();
        }
    }

    private static @Nullable Object keyOf(Path file) throws IOException {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    private @Nullable String read(String name) {
        try {
            return Files.exists(path.resolve(name))
                    ? Files.readString(path.resolve(name), ISO_8859_1).strip()
                    : null;
        } catch (IOException e) {
            throw new CannotOpenException("cannot read raft/" + name + ": " + Causes.whole(e), e);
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
