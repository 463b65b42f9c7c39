package dev.rowan.archive;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Deletes the runs that no restore within the kept time needs, oldest first and whole. A head says first that they have
 * expired, so one that is half deleted is not taken for damaged. One thread at a time.
 */
final class Expiry {
    private static final int DELETES_PER_STEP = 64;

    private final Archive archive;
    private final Policy policy;
    private final Deque<Long> runs = new ArrayDeque<>();
    private final Deque<String> names = new ArrayDeque<>();
    private @Nullable Head seen;
    private long lookedMicros;

    Expiry(Archive archive, Policy policy) {
        this.archive = archive;
        this.policy = policy;
    }

    /** Returns whether there is more to do. It looks only after a write, so an idle server leaves the archive alone. */
    boolean step(Tenure tenure, long nowMicros) {
        Head head = tenure.head();
        boolean due = (head.segments() > 0 || head.hasBase())
                && !head.equals(seen)
                && Math.abs(nowMicros - lookedMicros) >= policy.expiryIntervalMicros();
        if (runs.isEmpty() && names.isEmpty() && due && tenure.isRestorable()) {
            look(tenure, nowMicros);
        }
        if (names.isEmpty() && !runs.isEmpty()) {
            plan(runs.element());
            runs.remove();
        }
        for (int deleted = 0; deleted < DELETES_PER_STEP && !names.isEmpty(); deleted++) {
            archive.delete(names.element());
            names.remove();
        }
        return !runs.isEmpty() || !names.isEmpty();
    }

    private void look(Tenure tenure, long nowMicros) {
        lookedMicros = nowMicros;
        Timeline timeline = new Timeline(archive);
        if (tenure.run.equals(timeline.run(timeline.last))) {
            long first = Math.max(timeline.first, firstNeeded(timeline, nowMicros - policy.keepMicros()));
            tenure.update(head -> head.keeping(first));
            archive.list(Archive.RUNS).keySet().stream()
                    .map(Timeline::numberIn)
                    .filter(number -> number != Run.NONE && number < first)
                    .forEach(runs::add);
        }
        seen = tenure.head();
    }

    private static long firstNeeded(Timeline timeline, long cutoffMicros) {
        long oldest = timeline.runAt(cutoffMicros);
        if (oldest == Run.NONE) {
            return timeline.first;
        }
        Stretch based = timeline.fromBase(oldest);
        long needed = based != null && based.reaches(cutoffMicros) ? oldest : rootOf(timeline, oldest);
        for (long number = oldest + 1; number <= timeline.last; number++) {
            Run run = timeline.run(number);
            // A directory that was restored to a past time goes on from an older run than the one before its own.
            if (run != null && run.parent() != Run.NONE && run.parent() <= oldest) {
                needed = Math.min(needed, rootOf(timeline, number));
            }
        }
        return needed;
    }

    /** The run whose base a run's start builds on, or itself if there is none. */
    private static long rootOf(Timeline timeline, long number) {
        Run run = timeline.run(number);
        Stretch before = run == null ? null : timeline.leadingTo(run);
        return before == null ? number : before.route().get(0).run().number();
    }

    /** The claim goes last, as it is how the rest is found again. A rival's leavings under that number go too. */
    private void plan(long number) {
        List<String> doomed = new ArrayList<>();
        for (String head : archive.list(Archive.HEADS).keySet()) {
            if (Timeline.numberIn(head) == number) {
                doomed.addAll(archive.list(Archive.DATA + head.substring(Archive.HEADS.length()) + "/")
                        .keySet());
                doomed.add(head);
            }
        }
        names.addAll(doomed);
        names.add(Run.nameOf(number));
    }
}
