package dev.rowan.cluster;

import dev.rowan.disk.CannotOpenException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;

/**
 * Ratis's log as a stopped node left it. Ratis refuses to start on most of what a power cut can leave: a torn last
 * write, a rename without its neighbours, or a trimming that was half done. This finds the part that counts.
 */
final class StoredLog {
    /** Those that count: in order, without a gap, and reaching back to the snapshot. */
    private final List<Segment> kept = new ArrayList<>();

    private final List<Segment> dropped = new ArrayList<>();
    private TermIndex lastEntry;
    private @Nullable LogEntryProto membership;

    private StoredLog(TermIndex snapshot) {
        this.lastEntry = snapshot;
    }

    /** Changes nothing. Refuses a log that lacks entries which were once synced. */
    static StoredLog read(Path directory, @Nullable TermIndex snapshot) throws IOException {
        StoredLog log = new StoredLog(snapshot == null ? TermIndex.valueOf(0, -1) : snapshot);
        long covered = log.lastEntry.getIndex();
        Path applied = directory.resolve("raft-meta.conf");
        if (Files.exists(applied)) {
            log.note(LogEntryProto.parseFrom(Files.readAllBytes(applied)));
        }
        List<Segment> segments = new ArrayList<>();
        for (Path file : files(directory)) {
            segments.add(Segment.read(file, entry -> {
                log.note(entry);
                log.lastEntry = entry.getIndex() > log.lastEntry.getIndex() ? TermIndex.valueOf(entry) : log.lastEntry;
            }));
        }
        segments.sort(Comparator.comparingLong(Segment::first));
        log.choose(segments, covered);
        return log;
    }

    static List<Path> files(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            return List.of();
        }
        try (Stream<Path> all = Files.list(directory)) {
            return all.filter(Segment::isSegment).toList();
        }
    }

    /** Of the log or the snapshot, whichever is later. */
    TermIndex lastEntry() {
        return lastEntry;
    }

    /** The addresses by id; empty if the log has not said yet. */
    Map<String, String> members() {
        Map<String, String> addresses = new TreeMap<>();
        if (membership != null) {
            membership
                    .getConfigurationEntry()
                    .getPeersList()
                    .forEach(peer -> addresses.put(peer.getId().toStringUtf8(), peer.getAddress()));
        }
        return addresses;
    }

    void forEach(Consumer<LogEntryProto> each) throws IOException {
        for (Segment segment : kept) {
            Segment.read(segment.path(), each);
        }
    }

    /** Leaves only whole, synced entries, in files named for them. Every step may be cut short and redone. */
    void repair() throws IOException {
        for (Segment segment : dropped) {
            Files.delete(segment.path());
        }
        for (Segment segment : kept) {
            try (FileChannel file = FileChannel.open(segment.path(), StandardOpenOption.WRITE)) {
                // After a kill, what was read may be only in the operating system's cache, and is about to be
                // confirmed.
                file.truncate(segment.wholeBytes()).force(true);
            }
            if (!(segment.open() && segment.equals(kept.get(kept.size() - 1)))) {
                Files.move(segment.path(), segment.closedPath());
            }
        }
    }

    private void note(LogEntryProto entry) {
        if (entry.hasConfigurationEntry() && (membership == null || entry.getIndex() > membership.getIndex())) {
            membership = entry;
        }
    }

    /** From the newest back, for as long as they join up. What lies before a gap must be in the snapshot. */
    private void choose(List<Segment> segments, long covered) {
        boolean pastGap = false;
        for (int i = segments.size() - 1; i >= 0; i--) {
            Segment segment = segments.get(i);
            boolean needed = kept.isEmpty() || kept.get(0).first() > covered + 1;
            if (segment.damaged() && needed) {
                throw damaged(segment.path().getFileName() + " is damaged at byte " + segment.wholeBytes());
            }
            if (!segment.isEmpty() || segment.damaged()) {
                pastGap |= segment.damaged()
                        || (kept.isEmpty()
                                ? segment.last() < covered
                                : segment.last() + 1 != kept.get(0).first());
            }
            (pastGap || segment.isEmpty() ? dropped : kept).add(0, segment);
        }
        if (!kept.isEmpty() && kept.get(0).first() > covered + 1) {
            throw damaged("it lacks the entries before " + kept.get(0).path().getFileName());
        }
    }

    private static CannotOpenException damaged(String how) {
        return new CannotOpenException("the Raft log cannot be used: " + how + "; " + RaftFolder.ADVICE);
    }
}
