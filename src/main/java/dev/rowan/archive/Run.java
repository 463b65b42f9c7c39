package dev.rowan.archive;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Commit;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * One server's claim on the archive, for an unbroken series of commits. The next number ends it. All else that it writes
 * has its number and its writer in the name, so two servers never write to one object.
 *
 * @param writer drawn by each process
 * @param archive drawn by the first run
 * @param sinceMicros from when on it, and no earlier run, says what the database held
 * @param start the state that its first segment follows
 * @param parent the run that leads to that state, or {@link #NONE} if only this one's base does
 * @param undone the latest of the histories that restores have ended
 */
record Run(
        long number,
        long writer,
        UUID archive,
        UUID history,
        long sinceMicros,
        Commit start,
        long parent,
        List<UUID> undone) {
    static final long NONE = 0;

    private static final int MOST_UNDONE = 1_000;

    static String nameOf(long number) {
        return Archive.RUNS + Archive.digits(number);
    }

    static Run decode(ByteReader in) {
        return new Run(
                in.getVarint(),
                in.getLong(),
                in.getUuid(),
                in.getUuid(),
                in.getLong(),
                Commit.decode(in),
                in.getVarint(),
                in.getList(ByteReader::getUuid));
    }

    void encode(ByteWriter out) {
        out.putVarint(number).putLong(writer).putUuid(archive).putUuid(history).putLong(sinceMicros);
        start.encode(out).putVarint(parent).putList(undone, (id, list) -> list.putUuid(id));
    }

    Run next(long nextWriter, UUID nextHistory, long nextSinceMicros, Commit nextStart, long nextParent) {
        List<UUID> ended = nextHistory.equals(history)
                ? undone
                : Stream.concat(Stream.of(history), undone.stream())
                        .limit(MOST_UNDONE)
                        .toList();
        return new Run(number + 1, nextWriter, archive, nextHistory, nextSinceMicros, nextStart, nextParent, ended);
    }

    String headName() {
        return Archive.HEADS + label();
    }

    String folder() {
        return Archive.DATA + label() + "/";
    }

    String baseName() {
        return folder() + "base";
    }

    /** Each attempt at a base has names of its own, so a late write of an earlier one spoils nothing. */
    String partName(int attempt, int part) {
        return folder() + "pages/" + attempt + "-" + Archive.digits(part);
    }

    String segmentName(int segment) {
        return segmentsFolder() + Archive.digits(segment);
    }

    String segmentsFolder() {
        return folder() + "log/";
    }

    private String label() {
        return Archive.digits(number) + "-" + HexFormat.of().toHexDigits(writer);
    }
}
