package dev.rowan.cluster;

import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.engine.DataDirectory;
import dev.rowan.engine.Settings;
import dev.rowan.log.RedoLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.util.FileUtils;

/**
 * Makes a stopped node's directory a single server's, with every write in its log. Nobody is left to say which of the
 * last entries were committed, so all are applied: a write that was never answered may be among them. Internal.
 */
public final class Recovery {
    /** The raft folder's name from the first step on, so that the directory can never again be started as a node. */
    private static final String SET_ASIDE = RaftFolder.NAME + ".recovering";

    /** The last entry of a node's log. The node with the highest term, and then index, has the most. */
    public record End(long term, long index) {}

    private Recovery() {}

    /** Changes nothing. */
    public static End inspect(Path directory) {
        TermIndex last = folder(directory).log().lastEntry();
        return new End(last.getTerm(), Math.max(0, last.getIndex()));
    }

    /** Goes through every command in a node's log, under its number. Changes nothing. */
    public static void forEachCommand(Path directory, RedoLog.Replayer visitor) {
        try {
            folder(directory).log().forEach(logged -> {
                Entry entry = Entry.in(logged);
                for (int place = 0; entry != null && place < entry.commands().size(); place++) {
                    visitor.apply(
                            LocalCopy.sequenceOf(logged.getIndex(), place),
                            entry.commands().get(place));
                }
            });
        } catch (IOException | MalformedBytesException e) {
            throw new CannotOpenException("cannot read the Raft log: " + Causes.whole(e), e);
        }
    }

    /** Closes the disk, which is that of the directory. Every step may be cut short and redone. */
    public static End run(Path directory, Disk disk, Settings settings) {
        try (disk) {
            End end = inspect(directory);
            if (DataDirectory.isReplica(disk)) {
                try (LocalCopy copy = new LocalCopy(disk, settings)) {
                    folder(directory).requireMatch(copy);
                    if (!Files.exists(directory.resolve(SET_ASIDE))) {
                        disk.rename(RaftFolder.NAME, SET_ASIDE);
                        disk.syncDirectory();
                    }
                    folder(directory).log().forEach(logged -> replay(logged, copy));
                    copy.leaveCluster();
                    FileUtils.deleteFully(directory.resolve(SET_ASIDE));
                }
            } else if (Files.exists(directory.resolve(SET_ASIDE))) {
                FileUtils.deleteFully(directory.resolve(SET_ASIDE));
            } else {
                throw notANode();
            }
            return end;
        } catch (IOException | MalformedBytesException e) {
            throw new CannotOpenException("cannot recover from the Raft log: " + Causes.whole(e), e);
        }
    }

    static void requireNotBegun(Path directory) {
        if (Files.exists(directory.resolve(SET_ASIDE))) {
            throw new CannotOpenException("'recover' was cut short on this data directory; run it again");
        }
    }

    private static RaftFolder folder(Path directory) {
        return Stream.of(SET_ASIDE, RaftFolder.NAME)
                .map(directory::resolve)
                .filter(Files::exists)
                .map(RaftFolder::new)
                .findFirst()
                .orElseThrow(Recovery::notANode);
    }

    private static void replay(LogEntryProto logged, LocalCopy copy) {
        Entry entry = copy.covers(logged.getIndex()) ? null : Entry.in(logged);
        if (entry != null) {
            if (!copy.adopt(entry.origin())) {
                throw new CannotOpenException(
                        "this node never got the backup that its cluster started from; recover another");
            }
            copy.apply(logged.getIndex(), entry.commands(), false);
        }
    }

    private static CannotOpenException notANode() {
        return new CannotOpenException(
                "the data directory has never run as a cluster node, or is a single server's already");
    }
}
