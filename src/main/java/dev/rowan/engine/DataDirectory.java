package dev.rowan.engine;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.LocalDisk;
import dev.rowan.disk.ReservedFile;
import dev.rowan.disk.Scratch;
import dev.rowan.log.RedoLog;
import dev.rowan.page.DataFile;
import dev.rowan.page.Header;
import dev.rowan.page.Pager;
import dev.rowan.page.Snapshot;
import dev.rowan.table.Catalog;
import dev.rowan.table.Checker;
import dev.rowan.table.Schema;
import dev.rowan.table.Tables;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Whole-file work on a directory that no engine has open. Each builds a data file under another name and renames it
 * last, so a crash leaves the old state or the new.
 */
public final class DataDirectory {
    /** While this exists without a data file, the logs beside it belong to a creation that never finished. */
    private static final String UNFINISHED = DataFile.NAME + ".new";

    private static final String COMPACTING = DataFile.NAME + ".compact";
    private static final int COPY_BYTES = 256 * 1024;

    /** The data file's size in pages. */
    public record Compaction(int pagesBefore, int pagesAfter, int pageBytes) {}

    private DataDirectory() {}

    /** Whether the directory holds a database, without touching it. */
    public static boolean exists(Path directory) {
        return LocalDisk.holds(directory, DataFile.NAME);
    }

    static void createIfAbsent(Disk disk, Scratch scratch, Settings settings) {
        List<String> names = disk.list();
        if (names.contains(DataFile.NAME)) {
            if (names.contains(COMPACTING)) {
                disk.delete(COMPACTING);
            }
            return;
        }
        create(disk, file -> {
            Header header = Header.initial(settings.pageBytes(), RedoLog.FIRST_SEGMENT, false);
            Pager.build(file, header, settings.pages(), scratch, transaction -> {
                Catalog.create(transaction);
                new Tables(transaction, new Catalog(), reshape -> {}).create(Schema.classic("users"));
            });
            return header;
        });
    }

    /** Makes a database of a backup, after checking all of it. Never overwrites one. Returns its size in pages. */
    public static int restore(InputStream backup, String backupName, Disk disk, Settings settings) {
        if (disk.list().contains(DataFile.NAME)) {
            throw new CannotOpenException("the data directory already holds a database; restore into a new one");
        }
        Header restored = create(disk, file -> {
            copy(backup, backupName, file);
            try (Snapshot snapshot = Pager.inspect(file, backupName, settings.pages(), new Scratch(disk))) {
                requireSound(snapshot, backupName + " is damaged");
                Header header = snapshot.header().restored(RedoLog.FIRST_SEGMENT, false);
                file.truncate((long) header.space().pages() * header.pageBytes());
                new ReservedFile(file).reserve(header.fileBytes());
                Pager.writeHeader(file, header);
                return header;
            }
        });
        return restored.space().pages();
    }

    /** Recovers the database as a start would, and lists what is wrong with it. */
    public static List<String> check(Disk disk, Settings settings) {
        try (Store store = Store.recover(disk, new Scratch(disk), settings);
                View view = store.read()) {
            return Checker.run(view.pages());
        }
    }

    /** Rewrites the data file without its free pages, and with its uncapped trees packed. */
    public static Compaction compact(Disk disk, Settings settings) {
        Scratch scratch = new Scratch(disk);
        // With the log empty, the new file can take the old one's log position.
        try (Store store = Store.recover(disk, scratch, settings)) {
            if (store.isRecovering()) {
                throw new CannotOpenException("the disk is too full to finish recovery; free some space first");
            }
            store.checkpointAndShrink(0);
        }
        Compaction result;
        try (DiskFile old = disk.open(DataFile.NAME);
                Snapshot source = Pager.inspect(old, DataFile.NAME, settings.pages(), scratch);
                DiskFile fresh = disk.create(COMPACTING)) {
            requireSound(source, "nothing was compacted, as the database is damaged");
            Pager.build(fresh, source.header(), settings.pages(), scratch, transaction -> {
                Catalog.create(transaction);
                new Tables(transaction, new Catalog(), reshape -> {}).copyAll(source);
            });
            int pagesAfter = Pager.readHeader(fresh, COMPACTING).space().pages();
            result = new Compaction(source.space().pages(), pagesAfter, source.pageBytes());
        } catch (RuntimeException e) {
            disk.delete(COMPACTING);
            throw e;
        }
        disk.rename(COMPACTING, DataFile.NAME);
        disk.syncDirectory();
        return result;
    }

    /** The filler must leave the file synced. */
    private static Header create(Disk disk, Function<DiskFile, Header> filler) {
        List<String> names = disk.list();
        List<String> logs = Stream.of(RedoLog.fileName(0), RedoLog.fileName(1))
                .filter(names::contains)
                .toList();
        if (!logs.isEmpty() && !names.contains(UNFINISHED)) {
            throw new CannotOpenException("the data directory has " + logs.get(0) + " but no " + DataFile.NAME
                    + "; put the file back, or use a new directory");
        }
        Header header;
        try (DiskFile file = disk.create(UNFINISHED)) {
            disk.syncDirectory();
            header = filler.apply(file);
        } catch (CannotOpenException e) {
            if (logs.isEmpty()) {
                disk.delete(UNFINISHED);
            }
            throw e;
        }
        RedoLog.create(disk, header.logSalt(), header.logSegment());
        disk.syncDirectory();
        disk.rename(UNFINISHED, DataFile.NAME);
        disk.syncDirectory();
        return header;
    }

    private static void copy(InputStream from, String name, DiskFile to) {
        byte[] buffer = new byte[COPY_BYTES];
        try {
            long position = 0;
            for (int count; (count = from.readNBytes(buffer, 0, buffer.length)) > 0; position += count) {
                to.write(position, buffer, 0, count);
            }
        } catch (IOException e) {
            throw new CannotOpenException("cannot read " + name + ": " + e.getMessage(), e);
        }
    }

    private static void requireSound(Snapshot snapshot, String otherwise) {
        List<String> problems = Checker.run(snapshot);
        if (!problems.isEmpty()) {
            throw new CannotOpenException(otherwise + ": " + problems.get(0));
        }
    }
}
