package dev.rowan.archive;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Commit;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Says that a backup's parts are all there. A run has at most one.
 *
 * @param firstSegment the segments before it hold nothing that the backup lacks
 */
record Base(Commit commit, int firstSegment, int attempt, int parts) {
    static Base decode(ByteReader in) {
        return new Base(Commit.decode(in), in.getCount(), in.getCount(), in.getCount());
    }

    void encode(ByteWriter out) {
        commit.encode(out).putVarint(firstSegment).putVarint(attempt).putVarint(parts);
    }

    List<String> partNames(Run run) {
        return IntStream.rangeClosed(1, parts)
                .mapToObj(part -> run.partName(attempt, part))
                .toList();
    }
}
