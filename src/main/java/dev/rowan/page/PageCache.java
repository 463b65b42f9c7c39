package dev.rowan.page;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The latest image of recently used pages. A hit takes no lock; every change holds the monitor, and none does I/O
 * under it.
 *
 * <p>A frame is dirty exactly when it is newer than {@link #homeVersion()}, so finishing a checkpoint cleans all of its
 * frames with one store. Dirty frames are never evicted: the pager checkpoints before they can fill the cache.
 */
final class PageCache {
    /** An immutable image, which has been the page's latest at least {@code since} a version. */
    static final class Frame {
        final int page;
        final byte[] image;
        final long since;

        /** The clock's second chance. A racy write can only cost an eviction. */
        private boolean used = true;

        private volatile @Nullable Frame next;

        private Frame(int page, byte[] image, long since) {
            this.page = page;
            this.image = image;
            this.since = since;
        }
    }

    private final AtomicReferenceArray<@Nullable Frame> buckets;
    private final int mask;
    private final int capacity;
    private volatile long homeVersion;
    private int size;
    private int lent;
    private int hand;

    PageCache(int capacity) {
        this.capacity = capacity;
        this.buckets = new AtomicReferenceArray<>(Integer.highestOneBit(capacity - 1) * 2);
        this.mask = buckets.length() - 1;
    }

    @Nullable
    Frame get(int page) {
        Frame frame = buckets.get(page & mask);
        while (frame != null && frame.page != page) {
            frame = frame.next;
        }
        if (frame != null && !frame.used) {
            frame.used = true;
        }
        return frame;
    }

    /** The newest version whose pages are all in the data file. */
    long homeVersion() {
        return homeVersion;
    }

    /** Keeps an image read from the data file, unless it may have been superseded since the read began. */
    synchronized void offer(int page, byte[] image, long homeVersionBeforeRead) {
        if (homeVersion == homeVersionBeforeRead && get(page) == null) {
            add(new Frame(page, image, homeVersion));
        }
    }

    /** Installs a changed image, and returns the version of the one that it replaces, or 0. */
    synchronized long put(int page, byte[] image, long version) {
        Frame old = get(page);
        // Link first: a reader must never miss a dirty page and take the stale one from the file.
        add(new Frame(page, image, version));
        if (old == null) {
            return 0;
        }
        unlink(old);
        return old.since;
    }

    /** Records a finished checkpoint, and drops the frames of pages that reached the file without passing here. */
    synchronized void checkpointed(long version, int[] bypassed) {
        homeVersion = version;
        for (int page : bypassed) {
            Frame stale = get(page);
            if (stale != null) {
                unlink(stale);
            }
        }
    }

    /** Forgets the pages that the file no longer has. */
    synchronized void dropFrom(int firstPage) {
        for (int bucket = 0; bucket <= mask; bucket++) {
            for (Frame frame = buckets.get(bucket); frame != null; frame = frame.next) {
                if (frame.page >= firstPage) {
                    unlink(frame);
                }
            }
        }
    }

    /** Leaves room for images that are held elsewhere. */
    synchronized void lend(int pages) {
        lent = pages;
        evict();
    }

    /** Engine thread only: nobody else adds or removes a dirty frame. */
    Map<Integer, byte[]> dirty() {
        Map<Integer, byte[]> images = new HashMap<>();
        long home = homeVersion;
        for (int bucket = 0; bucket <= mask; bucket++) {
            for (Frame frame = buckets.get(bucket); frame != null; frame = frame.next) {
                if (frame.since > home) {
                    images.put(frame.page, frame.image);
                }
            }
        }
        return images;
    }

    int capacity() {
        return capacity;
    }

    synchronized int size() {
        return size;
    }

    private void add(Frame frame) {
        evict();
        frame.next = buckets.get(frame.page & mask);
        buckets.set(frame.page & mask, frame);
        size++;
    }

    /** An unlinked frame keeps its link, so that a reader standing on it still reaches the rest of the chain. */
    private void unlink(Frame frame) {
        Frame before = null;
        Frame at = buckets.get(frame.page & mask);
        for (; at != null && at != frame; at = at.next) {
            before = at;
        }
        if (at == null) {
            return;
        }
        if (before == null) {
            buckets.set(frame.page & mask, frame.next);
        } else {
            before.next = frame.next;
        }
        size--;
    }

    /** A bounded sweep of the clock. While most frames are dirty, the cache may run over until they are written. */
    private void evict() {
        for (int steps = Math.min(2 * buckets.length(), 1024); steps > 0 && size + lent >= capacity; steps--) {
            // An odd stride visits every bucket, and does not dwell in a run of consecutive dirty pages.
            hand = (hand + 0x9E3779B1) & mask;
            for (Frame frame = buckets.get(hand); frame != null; frame = frame.next) {
                if (frame.used) {
                    frame.used = false;
                } else if (frame.since <= homeVersion) {
                    unlink(frame);
                }
            }
        }
    }
}
