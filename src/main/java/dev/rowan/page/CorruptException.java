package dev.rowan.page;

/** Damage in a page. It fails the request that met it; requests that touch only sound pages go on. */
public final class CorruptException extends RuntimeException {
    private final int page;

    public CorruptException(int page, String fault) {
        this(DataFile.NAME, page, fault);
    }

    CorruptException(String file, int page, String fault) {
        super("page " + page + " of " + file + " is damaged: " + fault);
        this.page = page;
    }

    public int page() {
        return page;
    }
}
