package dev.rowan.archive;

import dev.rowan.engine.Commit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A way into a run, from its base or through its parent, and the sound segments that follow.
 *
 * @param before the stretch of the parent that leads to its start, if it has no base
 * @param tip the last state that it reaches
 * @param flaw what ends it early, if anything does
 */
record Stretch(
        Holdings holdings,
        @Nullable Base base,
        @Nullable Stretch before,
        int lastSegment,
        Commit tip,
        @Nullable Flaw flaw) {
    static Stretch of(Holdings holdings, @Nullable Base base, @Nullable Stretch before) {
        int first = base == null ? 1 : base.firstSegment();
        int last = holdings.lastSoundFrom(first);
        Commit entry = base == null ? holdings.run.start() : base.commit();
        Commit end = last < first ? entry : holdings.endOf(last);
        return new Stretch(holdings, base, before, last, entry.includes(end) ? entry : end, holdings.flawAfter(last));
    }

    Run run() {
        return holdings.run;
    }

    Commit entry() {
        return base == null ? run().start() : base.commit();
    }

    long earliestMicros() {
        return Math.max(run().sinceMicros(), base == null ? 0 : base.commit().micros());
    }

    /** A whole run says what the database held until the next began. A flawed one does so until its tip. */
    long latestMicros() {
        return flaw == null ? Long.MAX_VALUE : tip.micros();
    }

    boolean reaches(long micros) {
        return earliestMicros() <= micros && micros <= latestMicros();
    }

    boolean reaches(Commit commit) {
        return commit.includes(entry()) && tip.includes(commit);
    }

    List<String> segmentNames() {
        return IntStream.rangeClosed(base == null ? 1 : base.firstSegment(), lastSegment)
                .mapToObj(run()::segmentName)
                .toList();
    }

    /** The stretches from the one with a base to this. */
    List<Stretch> route() {
        Deque<Stretch> route = new ArrayDeque<>();
        for (Stretch stretch = this; stretch != null; stretch = stretch.before) {
            route.addFirst(stretch);
        }
        return List.copyOf(route);
    }
}
