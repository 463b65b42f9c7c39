package dev.rowan.page;

/** One consistent state of the file: a {@link Snapshot}, or a {@link Transaction} with its own changes. */
public interface Pages {
    /** No page links to the header, so its number stands for "none". */
    int NONE = 0;

    /** The page's image, which the caller must not change. */
    byte[] read(int page);

    /** The same state, for one thread that reads about so many pages once each. */
    default Pages forScanOf(long pages) {
        return this;
    }

    /** The same state, for reading pages that are likely to be read again. */
    default Pages forLookups() {
        return this;
    }

    int pageBytes();

    Space space();
}
