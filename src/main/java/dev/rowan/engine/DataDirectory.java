package dev.rowan.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.LocalDisk;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.ScratchDisk;
import dev.rowan.log.RedoLog;
import dev.rowan.page.DataFile;
import dev.rowan.page.Header;
import dev.rowan.page.Pager;
import dev.rowan.page.Snapshot;
import dev.rowan.table.Catalog;
import dev.rowan.table.Checker;
import dev.rowan.table.Schema;
import dev.rowan.table.Tables;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Whole-file work on a directory. Each kind builds a data file under another name and renames it last, so a crash
 * leaves the old state or the new.
 */
public final class DataDirectory {
    /** While this exists without a data file, the logs beside it belong to a creation that never finished. */
    private static final String UNFINISHED = DataFile.NAME + ".new";

    /** Is to take the data file's place. */
    private static final String SUCCESSOR = DataFile.NAME + ".next";

    private static final int NAME_BASED_UUID = 3;

    /** The data file's size in pages. */
    public record Compaction(int pagesBefore, int pagesAfter, int pageBytes) {}

    private DataDirectory() {}

    /** Whether the directory holds a database, without touching it. */
    public static boolean exists(Path directory) {
        return LocalDisk.holds(directory, DataFile.NAME);
    }

    /** Whether a cluster's database began as a backup, and not empty. */
    public static boolean isRestored(UUID databaseId) {
        return databaseId.version() == NAME_BASED_UUID;
    }

    /** Whether the database is a cluster node's. */
    public static boolean isReplica(Disk disk) {
        try (DiskFile file = disk.open(DataFile.NAME)) {
            return Pager.peekReplicated(disk, file);
        }
    }

    /** Creates the database if there is none, and recovers it. One of the other mode is refused, untouched. */
    static Store open(Disk disk, Scratch scratch, Settings settings, boolean replicated) {
        if (!disk.list().contains(DataFile.NAME)) {
            create(
                    disk,
                    file -> buildEmpty(
                            file, scratch, settings, newHeader(settings.pageBytes(), UUID.randomUUID(), replicated)));
        }
        if (isReplica(disk) != replicated) {
            throw new CannotOpenException(
                    replicated
                            ? "the data directory is a single node's; to start a cluster from it, back it up and use 'restore --cluster' for each node"
                            : "the data directory is a cluster node's, so it needs --node and --peers; to serve its data alone, use 'recover'");
        }
        disk.delete(SUCCESSOR);
        Store store = Store.recover(disk, scratch, settings);
        try {
            if (!replicated) {
                store.upgrade();
            }
            return store;
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
    }

    /** Makes a database of a backup, after checking all of it. Never overwrites one. Returns its size in pages. */
    public static int restore(InputStream backup, String backupName, Disk disk, Settings settings, boolean replicated) {
        requireVacant(disk);
        Incoming.Label restored =
                (old, history) -> relabel(old, restoredId(history, old.sequence(), replicated), replicated)
                        .with(0, old.space());
        try {
            return create(
                            disk,
                            file -> new Incoming(file, backupName, new Scratch(disk), settings)
                                    .from(backup)
                                    .acceptOrRepair(restored, () -> disk.create(SUCCESSOR)))
                    .space()
                    .pages();
        } finally {
            disk.delete(SUCCESSOR);
        }
    }

    /** Recovers the database as a start would, and lists what is wrong with it. */
    public static List<String> check(Disk disk, Settings settings) {
        try (Store store = Store.recover(disk, new Scratch(disk), settings);
                View view = store.read()) {
            return view.check();
        }
    }

    /** Whether all damage, if there is any, is in what {@link #compact} rebuilds from the rows. */
    public static boolean canRepair(Disk disk, Settings settings) {
        try (Store store = Store.recover(disk, new Scratch(disk), settings);
                View view = store.read()) {
            return Checker.runOnRows(view.stored()).isEmpty();
        }
    }

    /** Rewrites the data file without its free pages, with its uncapped trees packed and damaged indexes rebuilt. */
    public static Compaction compact(Disk disk, Settings settings) {
        Scratch scratch = new Scratch(disk);
        try (Store store = Store.recover(disk, scratch, settings)) {
            if (store.isRecovering()) {
                throw new CannotOpenException("the disk is too full to finish recovery; free some space first");
            }
            store.checkpointAndShrink(0);
        }
        Header before;
        try (DiskFile old = disk.open(DataFile.NAME);
                Snapshot source = Pager.inspect(old, DataFile.NAME, settings.pages(), scratch)) {
            Rewrite rewrite = new Rewrite(source, "nothing was compacted, as the database is damaged");
            before = source.header();
            boolean undoesJobs = !new Catalog().holds(source).isEmpty();
            if (before.replicated() && undoesJobs) {
                throw new CannotOpenException(
                        "this node was stopped in the middle of a job; start it, and let the job end first");
            }
            // Undoing counts as a commit, or an archive would take the next command to follow the last that it has.
            Header after = undoesJobs
                    ? before.with(before.sequence() + 1, before.space())
                            .at(Commit.microsAfter(before.commitMicros(), 0))
                    : before;
            prepare(disk, file -> rewrite.to(file, after, scratch, settings));
        }
        return new Compaction(
                before.space().pages(), adoptPrepared(disk).space().pages(), before.pageBytes());
    }

    /** Prepares an empty database to take a replica's place. */
    public static void prepareEmpty(Disk disk, Scratch scratch, Settings settings, UUID databaseId, int pageBytes) {
        prepare(disk, file -> buildEmpty(file, scratch, settings, newHeader(pageBytes, databaseId, true)));
    }

    /** Prepares a peer's backup, which holds the commands up to a number, to take a replica's place. */
    public static void prepareCopy(InputStream backup, Disk disk, Scratch scratch, Settings settings, long sequence) {
        prepare(
                disk,
                file -> new Incoming(file, "the peer's backup", scratch, settings)
                        .from(backup)
                        .accept((old, history) -> old.with(sequence, old.space())));
    }

    /** Makes a replica that was closed cleanly a single server's database, with an id and so a history of its own. */
    public static void detach(Disk disk, Scratch scratch, Settings settings) {
        Incoming.Label alone = (old, history) -> relabel(old, UUID.randomUUID(), false);
        try (DiskFile replica = disk.open(DataFile.NAME)) {
            prepare(
                    disk,
                    file -> new Incoming(file, DataFile.NAME, scratch, settings)
                            .from(replica)
                            .accept(alone));
        }
        adoptPrepared(disk);
    }

    public static void discardPrepared(Disk disk) {
        disk.delete(SUCCESSOR);
    }

    /** Only while nothing writes and the log is empty, so that the new file can take the old one's place in it. */
    public static Header adoptPrepared(Disk disk) {
        Header header;
        try (DiskFile old = disk.open(DataFile.NAME);
                DiskFile next = disk.open(SUCCESSOR)) {
            header = Pager.readHeader(next, SUCCESSOR).continuing(Pager.readHeader(old, DataFile.NAME));
            Pager.writeHeader(next, header);
        }
        disk.rename(SUCCESSOR, DataFile.NAME);
        disk.syncDirectory();
        return header;
    }

    private static void prepare(Disk disk, Consumer<DiskFile> filler) {
        try (DiskFile file = disk.create(SUCCESSOR)) {
            filler.accept(file);
        } catch (RuntimeException e) {
            disk.delete(SUCCESSOR);
            throw e;
        }
    }

    static void requireVacant(Disk disk) {
        if (disk.list().contains(DataFile.NAME)) {
            throw new CannotOpenException("the data directory already holds a database; restore into a new one");
        }
        unfinishedLogs(disk);
    }

    /** Nodes that were given the same state get the same id, and so know each other's pages to be their own. */
    static UUID restoredId(UUID history, long sequence, boolean replicated) {
        return replicated ? UUID.nameUUIDFromBytes((history + " " + sequence).getBytes(UTF_8)) : UUID.randomUUID();
    }

    /** The header of a new database that has an old one's pages. */
    static Header relabel(Header old, UUID databaseId, boolean replicated) {
        return newHeader(old.pageBytes(), databaseId, replicated)
                .with(old.sequence(), old.space())
                .inFormat(old.formatVersion())
                .at(old.commitMicros());
    }

    /** Makes a data file that was built among scratch files the database of a vacant directory. */
    static void adopt(Disk disk, ScratchDisk files, Header header) {
        try (DiskFile file = files.open(DataFile.NAME)) {
            Incoming.seal(file, header);
        }
        files.keep(DataFile.NAME, UNFINISHED);
        disk.syncDirectory();
        finishCreating(disk, header);
    }

    /** The log files of a directory without a data file, which only a creation that never finished may have left. */
    private static List<String> unfinishedLogs(Disk disk) {
        List<String> names = disk.list();
        List<String> logs = Stream.of(RedoLog.fileName(0), RedoLog.fileName(1))
                .filter(names::contains)
                .toList();
        if (!logs.isEmpty() && !names.contains(UNFINISHED)) {
            throw new CannotOpenException("the data directory has " + logs.get(0) + " but no " + DataFile.NAME
                    + "; put the file back, or use a new directory");
        }
        return logs;
    }

    /** The filler must leave the file synced. */
    private static Header create(Disk disk, Function<DiskFile, Header> filler) {
        List<String> logs = unfinishedLogs(disk);
        Header header;
        try (DiskFile file = disk.create(UNFINISHED)) {
            disk.syncDirectory();
            header = filler.apply(file);
        } catch (RuntimeException e) {
            if (logs.isEmpty()) {
                disk.delete(UNFINISHED);
            }
            throw e;
        }
        finishCreating(disk, header);
        return header;
    }

    private static void finishCreating(Disk disk, Header header) {
        Pager.discardJournal(disk);
        RedoLog.create(disk, header.logSalt(), header.logSegment());
        disk.syncDirectory();
        disk.rename(UNFINISHED, DataFile.NAME);
        disk.syncDirectory();
    }

    private static Header newHeader(int pageBytes, UUID databaseId, boolean replicated) {
        return Header.initial(pageBytes, databaseId, RedoLog.FIRST_SEGMENT, replicated);
    }

    private static Header buildEmpty(DiskFile file, Scratch scratch, Settings settings, Header header) {
        Pager.build(file, header, settings.pages(), scratch, transaction -> {
            Catalog.create(transaction);
            new Tables(transaction, new Catalog(), reshape -> {}).create(Schema.classic("users"));
        });
        return header;
    }
}
