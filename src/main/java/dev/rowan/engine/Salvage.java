package dev.rowan.engine;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskException;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.ScratchDisk;
import dev.rowan.log.RedoLog;
import dev.rowan.page.CorruptException;
import dev.rowan.page.DataFile;
import dev.rowan.page.Header;
import dev.rowan.page.Pager;
import dev.rowan.page.Snapshot;
import dev.rowan.page.Wreck;
import dev.rowan.table.Catalog;
import dev.rowan.table.HeldException;
import dev.rowan.table.Hold;
import dev.rowan.table.Losses;
import dev.rowan.table.Refusal;
import dev.rowan.table.Rescue;
import dev.rowan.table.RowSorter;
import dev.rowan.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Makes a sound database of what can be read in a damaged directory, which it only reads. The log is replayed on a copy
 * first, so that what it deleted stays deleted. If the damage is in its way, it is applied to the rescued rows instead.
 */
@API(status = API.Status.INTERNAL)
public final class Salvage {
    /** Goes through the commands of a cluster node's Raft log, some of which were refused. */
    public interface RaftLog {
        void forEach(RedoLog.Replayer visitor);
    }

    private static final int COPY_BYTES = 256 << 10;

    private final Disk source;
    private final Settings settings;
    private final Scratch scratch;
    private final Losses losses;
    private boolean hasFreeList;
    private long rows;
    private Set<String> thinned = Set.of();
    private Set<Long> incomplete = Set.of();

    private Salvage(Disk source, Disk target, Settings settings, Losses losses) {
        this.source = source;
        this.settings = settings;
        this.scratch = new Scratch(target);
        this.losses = losses;
    }

    /** Returns the number of rows saved. Never overwrites a database, and leaves none if it is cut short. */
    public static long run(Disk source, RaftLog raft, Disk target, Settings settings, Losses losses) {
        DataDirectory.requireVacant(target);
        Salvage salvage = new Salvage(source, target, settings, losses);
        salvage.scratch.sweepOnce();
        try (ScratchDisk copy = new ScratchDisk(target, "damaged");
                ScratchDisk saved = new ScratchDisk(target, "saved")) {
            Header header = salvage.replayExactly(copy, raft, saved);
            if (header == null) {
                header = salvage.replayOnRescuedRows(copy, saved);
            }
            DataDirectory.adopt(target, saved, header);
            return salvage.rows;
        }
    }

    /** Null if a command needs a damaged page, or one that is lost from the log. */
    private @Nullable Header replayExactly(ScratchDisk copy, RaftLog raft, ScratchDisk saved) {
        Header header = copyTo(copy);
        try (Draft draft = new Draft(copy, scratch, settings)) {
            List<String> gaps = new ArrayList<>();
            try {
                if (header.replicated()) {
                    raft.forEach((sequence, record) -> applyUnlessRefused(draft, header, sequence, record));
                } else {
                    replayLog(copy, header, draft::apply, gaps::add);
                }
            } catch (CannotOpenException e) {
                if (header.replicated()) {
                    throw new CannotOpenException(
                            "rows that this node's Raft log deleted would come back, so use another node: "
                                    + e.getMessage(),
                            e);
                }
                return null;
            }
            gaps.forEach(losses::lost);
            return rescue(draft.pages(), saved, Rescue.Doubts.NONE, true);
        }
    }

    private Header replayOnRescuedRows(ScratchDisk copy, ScratchDisk saved) {
        Header header = copyTo(copy);
        List<Hold> undone;
        try (Draft damaged = new Draft(copy, scratch, settings)) {
            undone = holdsOf(damaged.pages());
            rescue(damaged.pages(), saved, Rescue.Doubts.NONE, false);
        }
        Rescue.Doubts doubts;
        try (Draft draft = new Draft(saved, scratch, settings)) {
            Mending mending = new Mending(draft, undone, incomplete, losses);
            replayLog(copy, header, mending::apply, losses::lost);
            draft.checkpoint();
            doubts = mending.doubts();
        }
        // Each pass follows the cascades one table further. Only then is it known which references are broken.
        while (!doubts.equals(Rescue.Doubts.NONE)) {
            rescueAgain(copy, saved, doubts, false);
            doubts = new Rescue.Doubts(Set.of(), thinned);
        }
        return rescueAgain(copy, saved, doubts, true);
    }

    private Header rescueAgain(ScratchDisk copy, ScratchDisk saved, Rescue.Doubts doubts, boolean last) {
        copy.clear();
        saved.moveTo(DataFile.NAME, copy);
        try (Draft draft = new Draft(copy, scratch, settings)) {
            return rescue(draft.pages(), saved, doubts, last);
        }
    }

    private Header rescue(Snapshot pages, ScratchDisk into, Rescue.Doubts doubts, boolean last) {
        Header template =
                DataDirectory.relabel(pages.header(), UUID.randomUUID(), false).inFormat(Header.FORMAT_VERSION);
        SystemRescue system = new SystemRescue(pages);
        try (DiskFile file = into.create(DataFile.NAME)) {
            Pager.build(file, template, settings.pages(), scratch, transaction -> {
                Catalog.create(transaction);
                Rescue rescue = new Rescue(pages, transaction, losses);
                List<Table> tables = rescue.copy(
                        doubts,
                        hasFreeList && system.areAllPagesOwned(),
                        () -> new RowSorter(scratch, settings.sortBytes()));
                system.copy(transaction, tables, losses);
                if (last) {
                    rescue.dropBrokenReferences();
                }
                rows = rescue.rows();
                thinned = rescue.thinned();
                incomplete = rescue.incomplete();
            });
            return Pager.readHeader(file, DataFile.NAME);
        }
    }

    private static void replayLog(Disk copy, Header header, RedoLog.Replayer replayer, Consumer<String> gaps) {
        RedoLog.salvage(
                copy,
                header.logSalt(),
                header.logSegment(),
                header.sequence(),
                replayer,
                what -> gaps.accept(what + ". What they wrote is missing, and what they deleted is in the copy"));
    }

    private static void applyUnlessRefused(Draft draft, Header header, long sequence, byte[] record) {
        try {
            if (sequence > header.sequence() && !Command.decode(record).dryRun()) {
                draft.apply(sequence, record);
            }
        } catch (CannotOpenException e) {
            if (!(e.getCause() instanceof Refusal || e.getCause() instanceof HeldException)) {
                throw e;
            }
        }
    }

    private static List<Hold> holdsOf(Snapshot pages) {
        try {
            return new Catalog().holds(pages);
        } catch (CorruptException e) {
            return List.of();
        }
    }

    /** Returns the header of the last checkpoint. */
    private Header copyTo(ScratchDisk copy) {
        copy.clear();
        for (String name : source.list()) {
            if (name.matches("rowan\\.(db|journal|log\\.[01]|checkpoint\\.\\w+)")) {
                try (DiskFile from = source.open(name);
                        DiskFile to = copy.create(name)) {
                    copyRange(from, to, 0, from.size(), COPY_BYTES);
                }
            }
        }
        Wreck.Opened opened = Wreck.makeOpenable(copy);
        hasFreeList = !opened.isGuessed();
        return opened.header();
    }

    /** A sector that the disk cannot read becomes zeros, which no checksum accepts. */
    private static void copyRange(DiskFile from, DiskFile to, long start, long end, int stepBytes) {
        byte[] buffer = new byte[stepBytes];
        for (long at = start; at < end; at += stepBytes) {
            int length = (int) Math.min(stepBytes, end - at);
            try {
                from.read(at, buffer, 0, length);
            } catch (DiskException e) {
                if (stepBytes > Disk.SECTOR_BYTES) {
                    copyRange(from, to, at, at + length, Disk.SECTOR_BYTES);
                    continue;
                }
                Arrays.fill(buffer, (byte) 0);
            }
            to.write(at, buffer, 0, length);
        }
    }
}
