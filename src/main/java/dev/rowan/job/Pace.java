package dev.rowan.job;

import dev.rowan.engine.Attempt;
import dev.rowan.engine.Settings;

/** How much work to put in the next step, going by how long the last one kept the engine thread. */
final class Pace {
    private static final int FIRST = 8;
    private static final int MOST = 1 << 16;

    /** A step aims at this share of its allowance, so that few are undone. */
    private static final int AIM_ONE_IN = 3;

    private final long aimNanos;
    private final int most;
    private int size = FIRST;

    Pace(Settings settings) {
        this(settings, MOST);
    }

    Pace(Settings settings, int most) {
        this.most = most;
        this.aimNanos = settings.briefNanos() / AIM_ONE_IN;
    }

    int size() {
        return size;
    }

    void learn(int sent, Attempt attempt) {
        double factor = attempt.isTooLong() ? 0.5 : (double) aimNanos / Math.max(1, attempt.nanos());
        size = (int) Math.min(most, Math.ceil(sent * Math.max(0.5, Math.min(2, factor))));
    }
}
