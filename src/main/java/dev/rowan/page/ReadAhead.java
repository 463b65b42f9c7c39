package dev.rowan.page;

import dev.rowan.disk.DiskException;
import java.util.Arrays;

/**
 * Reads the data file for one scan. Where the scan asks for pages in their order in the file, as it does over leaves
 * that were filled in key order, one read fetches a growing run of them. One thread at a time.
 */
final class ReadAhead {
    private static final int MAX_RUN_BYTES = 128 << 10;

    /** Between two leaves there may lie a branch, or a few that were found in the cache. */
    private static final int MAX_GAP_PAGES = 8;

    private final DataFile file;
    private final PageCache cache;
    private byte[] run = {};
    private int first = -MAX_GAP_PAGES;
    private int count;
    private long homeVersion;

    ReadAhead(DataFile file, PageCache cache) {
        this.file = file;
        this.cache = cache;
    }

    /**
     * As {@link DataFile#read}, for a page that was just missed in the cache. A run is good until the next checkpoint
     * ends: a page that was dirty when the run was read stays in the cache until then, and so is not asked for.
     */
    byte[] read(int page) {
        long home = cache.homeVersion();
        if (page < first || page >= first + count || home != homeVersion) {
            boolean follows = page >= first && page < first + count + MAX_GAP_PAGES;
            int pages = follows ? Math.min(2 * count, MAX_RUN_BYTES / file.pageBytes()) : 1;
            fetch(page, Math.max(1, pages), home);
        }
        int at = (page - first) * file.pageBytes();
        byte[] image = count == 0 ? null : Arrays.copyOfRange(run, at, at + file.pageBytes());
        // A checkpoint may have been writing it. If it is damaged, the file says how.
        return image != null && Checksum.matches(page, image) ? image : file.read(page);
    }

    private void fetch(int page, int pages, long home) {
        if (run.length < pages * file.pageBytes()) {
            run = new byte[pages * file.pageBytes()];
        }
        first = page;
        homeVersion = home;
        try {
            count = file.readRun(page, pages, run);
        } catch (DiskException unreadable) {
            // The bad sector may be in a page that nobody wants.
            count = 0;
        }
    }
}
