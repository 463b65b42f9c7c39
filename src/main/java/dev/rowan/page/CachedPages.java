package dev.rowan.page;

/** A snapshot for a thread that must not wait for the disk. */
public final class CachedPages implements Pages {
    /** The page is not in memory. Read the snapshot itself, on another thread. */
    public static final class Miss extends RuntimeException {
        private Miss() {
            super(null, null, false, false);
        }
    }

    private final Snapshot snapshot;

    public CachedPages(Snapshot snapshot) {
        this.snapshot = snapshot;
    }

    @Override
    public byte[] read(int page) {
        byte[] image = snapshot.readIfCached(page);
        if (image == null) {
            throw new Miss();
        }
        return image;
    }

    @Override
    public int pageBytes() {
        return snapshot.pageBytes();
    }

    @Override
    public Space space() {
        return snapshot.space();
    }
}
