package dev.rowan.archive;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * The sizes of an archive's objects, and when it gets a new base. A segment's weight is what it adds to a restore, in
 * bytes: its own, and so many for fetching it and for the time that its commands take.
 *
 * @param keepMicros how far back a restore must be able to go
 * @param objectBytes of a full segment, and of a part of a base
 * @param backlogBytes the most that waits for the archive
 * @param leastWeight below which a restore is quick, however small the database
 */
record Policy(long keepMicros, int objectBytes, long backlogBytes, long leastWeight) {
    static final long RUN_WEIGHT = 256 << 10;

    private static final long SEGMENT_WEIGHT = 16 << 10;
    private static final long WORK_NANOS_PER_BYTE = 250;

    static Policy keeping(Duration keep) {
        int objectBytes = (int) Math.min(4 << 20, Runtime.getRuntime().maxMemory() / 64);
        return new Policy(TimeUnit.MICROSECONDS.convert(keep), objectBytes, 256 << 20, 64 << 20);
    }

    static long weigh(Segment segment) {
        return SEGMENT_WEIGHT + segment.entries().length + segment.workNanos() / WORK_NANOS_PER_BYTE;
    }

    /** By weight, to bound a restore at a cost in proportion to the writes. By age, so that older runs can expire. */
    boolean wantsBase(Head head, long databaseBytes, long nowMicros) {
        return head.weight() >= Math.max(leastWeight, databaseBytes / 2)
                || nowMicros - head.baseMicros() >= keepMicros / 2;
    }

    long expiryIntervalMicros() {
        return Math.min(keepMicros / 8, TimeUnit.HOURS.toMicros(1));
    }
}
