package dev.rowan.page;

/**
 * The extent of the file and its free list.
 *
 * @param pages all pages, the header included
 * @param freeHead the first page of the free list, or {@link Pages#NONE}
 * @param freePages the free pages, those of the list itself included
 */
public record Space(int pages, int freeHead, int freePages) {
    static final Space EMPTY = new Space(1, Pages.NONE, 0);

    void requireInside(int page) {
        if (page <= 0 || page >= pages) {
            throw new CorruptException(page, "another page links to it, but the file has pages 1 to " + (pages - 1));
        }
    }
}
