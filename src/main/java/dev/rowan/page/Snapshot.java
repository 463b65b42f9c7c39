package dev.rowan.page;

import org.jspecify.annotations.Nullable;

/** The file as of one commit. Any number of threads may read it; each pin is given back with one {@link #close}. */
public final class Snapshot implements Pages, AutoCloseable {
    private final Images images;
    private final History.Layer layer;
    private final long version;
    private final Header header;

    Snapshot(Images images, History.Layer layer, long version, Header header) {
        this.images = images;
        this.layer = layer;
        this.version = version;
        this.header = header;
    }

    /** Fails only once a newer snapshot has been published and this one's last reader has left. */
    public boolean tryPin() {
        return layer.pins.getAndUpdate(pins -> pins == 0 ? 0 : pins + 1) > 0;
    }

    @Override
    public byte[] read(int page) {
        header.space().requireInside(page);
        return images.asOf(page, version, layer);
    }

    byte @Nullable [] readIfCached(int page) {
        return images.cachedAsOf(page, version);
    }

    /** Throws if the data file's copy of the page is damaged, even where the cache has a sound one. */
    public void verifyStored(int page) {
        images.verifyStored(page, layer);
    }

    /** What a checkpoint of this state would hold, with the last checkpoint's generation and log segment. */
    public Header header() {
        return header;
    }

    @Override
    public int pageBytes() {
        return header.pageBytes();
    }

    @Override
    public Space space() {
        return header.space();
    }

    @Override
    public void close() {
        if (layer.pins.decrementAndGet() < 0) {
            throw new IllegalStateException("a snapshot was closed more often than it was pinned");
        }
    }
}
