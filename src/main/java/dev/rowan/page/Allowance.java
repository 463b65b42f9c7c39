package dev.rowan.page;

/** How long a transaction may keep the engine thread before it is given up, to be done in steps instead. */
public final class Allowance {
    /** Undoes the transaction that it leaves. */
    public static final class Exceeded extends RuntimeException {
        Exceeded() {
            super(null, null, false, false);
        }
    }

    /** Less work than this is never given up: if it is slow, the cause is a cold start or a pause. */
    private static final int LEAST_PAGES = 512;

    private static final int LEAST_VISITS = 200_000;
    private static final int VISITS_PER_LOOK = 32;

    private final long deadlineNanos;
    private final SlotMap seen = new SlotMap();
    private int visits;

    Allowance(long nanos) {
        this.deadlineNanos = System.nanoTime() + nanos;
    }

    void visit(int page) {
        if (seen.size() < LEAST_PAGES) {
            seen.put(page, 0);
        }
        if (++visits % VISITS_PER_LOOK == 0
                && (seen.size() >= LEAST_PAGES || visits >= LEAST_VISITS)
                && System.nanoTime() - deadlineNanos > 0) {
            throw new Exceeded();
        }
    }
}
