package dev.rowan.page;

/**
 * What the pages may take.
 *
 * @param cacheBytes memory for page images
 * @param oldVersionBytes disk for the old images that snapshots need, past which the oldest reader is cut off
 * @param readerGraceMillis how long a superseded snapshot is safe from that, so that short reads never fail
 */
public record PageLimits(long cacheBytes, long oldVersionBytes, long readerGraceMillis) {
    private static final int MIN_CACHE_PAGES = 16;
    private static final int MAX_CACHE_PAGES = 1 << 26;
    private static final long MAX_CHECKPOINT_BYTES = 128L << 20;

    public static PageLimits ofCache(long cacheBytes) {
        return new PageLimits(cacheBytes, 2L << 30, 1_000);
    }

    int cachePages(int pageBytes) {
        return (int) Math.max(MIN_CACHE_PAGES, Math.min(MAX_CACHE_PAGES, cacheBytes / pageBytes));
    }

    /** A transaction keeps this many of its own pages in memory. */
    int transactionPages(int pageBytes) {
        return cachePages(pageBytes) / 4;
    }

    int oldPagesInMemory(int pageBytes) {
        return cachePages(pageBytes) / 8;
    }

    /** Changed pages that start a checkpoint. Twice as many, with those being written, stall the writer. */
    int checkpointPages(int pageBytes) {
        return (int) Math.min(cachePages(pageBytes) * 3L / 8, MAX_CHECKPOINT_BYTES / pageBytes);
    }
}
