package dev.rowan.page;

import java.util.BitSet;

/**
 * The reused pages that the last checkpoint lists as free. Nothing durable leads to them, so the next checkpoint can
 * overwrite them without the journal. Both sets state facts about that checkpoint, so an undone transaction need not
 * take its marks back.
 */
final class Vacancies {
    private final BitSet freed = new BitSet();
    private final BitSet vacant = new BitSet();
    private final boolean usable;

    /** Pages that share a sector tear together, and a reader of the first format checks free pages too. */
    Vacancies(Header checkpoint) {
        this.usable = checkpoint.blockBytes() == checkpoint.pageBytes()
                && checkpoint.formatVersion() > Header.FIRST_FORMAT_VERSION;
    }

    void freed(int page) {
        freed.set(page);
    }

    /** For a page that a trunk listed, and not for the trunk itself. */
    void reused(int page) {
        if (usable && !freed.get(page)) {
            vacant.set(page);
        }
    }

    boolean contains(int page) {
        return vacant.get(page);
    }
}
