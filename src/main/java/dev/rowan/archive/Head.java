package dev.rowan.archive;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Commit;

/**
 * How far a run has got, rewritten after each of its segments. Without it, the loss of the last would look like an idle
 * server.
 *
 * @param tip the commit that so many segments end with
 * @param stoppedMicros when its server stopped with nothing left to send, or 0
 * @param firstRun the runs before this one have expired
 * @param baseMicros when the base that the tip builds on was taken
 * @param weight of all since that base; see {@link Policy}
 */
record Head(
        int segments, Commit tip, boolean hasBase, long stoppedMicros, long firstRun, long baseMicros, long weight) {
    static Head decode(ByteReader in) {
        return new Head(
                in.getCount(),
                Commit.decode(in),
                in.getBoolean(),
                in.getLong(),
                in.getVarint(),
                in.getLong(),
                in.getVarint());
    }

    void encode(ByteWriter out) {
        tip.encode(out.putVarint(segments)).putBoolean(hasBase).putLong(stoppedMicros);
        out.putVarint(firstRun).putLong(baseMicros).putVarint(weight);
    }

    /** For a run that goes on from this one. */
    Head restarted(Commit start) {
        return new Head(0, start, false, 0, firstRun, baseMicros, weight + Policy.RUN_WEIGHT);
    }

    Head after(Segment segment) {
        return new Head(segments + 1, segment.last(), hasBase, 0, firstRun, baseMicros, weight + Policy.weigh(segment));
    }

    Head based(long micros, long weightBefore) {
        return new Head(segments, tip, true, stoppedMicros, firstRun, micros, weight - weightBefore);
    }

    Head stopped(long micros) {
        return new Head(segments, tip, hasBase, micros, firstRun, baseMicros, weight);
    }

    Head keeping(long run) {
        return new Head(segments, tip, hasBase, stoppedMicros, run, baseMicros, weight);
    }
}
