package dev.rowan.page;

import dev.rowan.bytes.BigEndian;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A stack of free pages, kept in a chain of trunk pages that each list as many as fit. Freeing or reusing a page
 * changes only the first trunk, so dropping a table does not rewrite it. A damaged trunk ends the list: the
 * pages behind it are lost until they are reclaimed, and writing goes on.
 */
public final class FreeList {
    private static final int COUNT = PageKind.BODY;
    private static final int NEXT = COUNT + Short.BYTES;
    private static final int ENTRIES = NEXT + Integer.BYTES;

    /** A trunk page, decoded. */
    public record Trunk(int page, int next, int[] entries) {}

    private final Vacancies vacancies;
    private int head;
    private int size;

    FreeList(Space space, Vacancies vacancies) {
        this.vacancies = vacancies;
        this.head = space.freeHead();
        this.size = space.freePages();
    }

    int head() {
        return head;
    }

    int size() {
        return size;
    }

    /** Returns {@link Pages#NONE} if no page is free. */
    int take(Transaction transaction) {
        if (!hasSoundHead(transaction)) {
            return Pages.NONE;
        }
        byte[] trunk = transaction.edit(head);
        int count = count(head, trunk);
        size--;
        if (count == 0) {
            int page = head;
            head = BigEndian.getInt(trunk, NEXT);
            return page;
        }
        BigEndian.putU16(trunk, COUNT, count - 1);
        int page = BigEndian.getInt(trunk, entry(count - 1));
        vacancies.reused(page);
        return page;
    }

    void add(Transaction transaction, int page) {
        boolean hasHead = hasSoundHead(transaction);
        vacancies.freed(page);
        size++;
        if (hasHead) {
            int count = count(head, transaction.read(head));
            if (entry(count + 1) <= transaction.pageBytes()) {
                byte[] trunk = transaction.edit(head);
                BigEndian.putInt(trunk, entry(count), page);
                BigEndian.putU16(trunk, COUNT, count + 1);
                return;
            }
        }
        byte[] trunk = transaction.blank(page);
        PageKind.FREE.mark(trunk);
        BigEndian.putInt(trunk, NEXT, head);
        head = page;
    }

    /** Puts the pages at the bottom of the stack. */
    void addLast(Transaction transaction, List<Integer> pages) {
        if (pages.isEmpty()) {
            return;
        }
        int last = Pages.NONE;
        try {
            int next = head;
            for (int left = size; next != Pages.NONE && left > 0; left--) {
                last = next;
                byte[] trunk = transaction.read(last);
                count(last, trunk);
                next = BigEndian.getInt(trunk, NEXT);
            }
        } catch (CorruptException e) {
            abandon(transaction, e);
            last = Pages.NONE;
        }
        FreeList bottom = new FreeList(Space.EMPTY, vacancies);
        pages.forEach(page -> bottom.add(transaction, page));
        size += bottom.size;
        if (last == Pages.NONE) {
            head = bottom.head;
        } else {
            BigEndian.putInt(transaction.edit(last), NEXT, bottom.head);
        }
    }

    /** Rewrites the list with its lowest pages on top and without those that end the file. Returns the new end. */
    int sort(Transaction transaction, int pages) {
        BitSet free = new BitSet();
        try {
            trunks(transaction).forEach(trunk -> {
                free.set(trunk.page());
                Arrays.stream(trunk.entries()).forEach(free::set);
            });
        } catch (CorruptException e) {
            transaction.losePages(e);
        }
        int end = free.previousClearBit(pages - 1) + 1;
        head = Pages.NONE;
        size = 0;
        for (int page = end; (page = free.previousSetBit(page - 1)) > 0; ) {
            add(transaction, page);
        }
        return end;
    }

    private boolean hasSoundHead(Transaction transaction) {
        try {
            if (head != Pages.NONE) {
                count(head, transaction.read(head));
            }
        } catch (CorruptException e) {
            abandon(transaction, e);
        }
        return head != Pages.NONE;
    }

    private void abandon(Transaction transaction, CorruptException e) {
        head = Pages.NONE;
        size = 0;
        transaction.losePages(e);
    }

    /** Every free page, the trunks included. */
    public static BitSet all(Pages pages) {
        BitSet free = listed(pages);
        trunks(pages).forEach(trunk -> free.set(trunk.page()));
        return free;
    }

    /** The pages that the trunks list, whose bytes mean nothing. Those behind a damaged trunk are left out. */
    public static BitSet listed(Pages pages) {
        BitSet listed = new BitSet();
        try {
            trunks(pages)
                    .forEach(trunk -> Arrays.stream(trunk.entries())
                            .filter(page -> page > 0 && page < pages.space().pages())
                            .forEach(listed::set));
        } catch (CorruptException e) {
            return listed;
        }
        return listed;
    }

    private static Trunk trunk(Pages pages, int page) {
        byte[] image = pages.read(page);
        int[] entries = new int[count(page, image)];
        Arrays.setAll(entries, i -> BigEndian.getInt(image, entry(i)));
        return new Trunk(page, BigEndian.getInt(image, NEXT), entries);
    }

    /** The trunk that is the page or lists it, or null if the page is in use. */
    public static @Nullable Trunk find(Pages pages, int page) {
        return trunks(pages)
                .filter(trunk ->
                        trunk.page() == page || Arrays.stream(trunk.entries()).anyMatch(entry -> entry == page))
                .findFirst()
                .orElse(null);
    }

    /** Bounded by the free count, so that a cycle ends. */
    static Stream<Trunk> trunks(Pages pages) {
        Trunk beforeFirst = new Trunk(Pages.NONE, pages.space().freeHead(), new int[0]);
        return Stream.iterate(
                        beforeFirst,
                        Objects::nonNull,
                        trunk -> trunk.next() == Pages.NONE ? null : trunk(pages, trunk.next()))
                .skip(1)
                .limit(pages.space().freePages());
    }

    /** Claims every free page, and checks their count. */
    public static void check(Pages pages, Audit audit) {
        int found = 0;
        int next = pages.space().freeHead();
        try {
            while (next != Pages.NONE && audit.claim(next, "the free list")) {
                Trunk trunk = trunk(pages, next);
                for (int entry : trunk.entries()) {
                    audit.claim(entry, "the free list");
                }
                found += 1 + trunk.entries().length;
                next = trunk.next();
            }
        } catch (CorruptException e) {
            audit.unreadable(e);
            return;
        }
        if (found != pages.space().freePages()) {
            audit.report(
                    Invariant.COUNTS,
                    0,
                    "the header counts " + pages.space().freePages() + " free pages, the list has " + found);
        }
    }

    private static int count(int page, byte[] trunk) {
        int count = BigEndian.getU16(trunk, COUNT);
        if (!PageKind.FREE.marks(trunk) || entry(count) > trunk.length) {
            throw new CorruptException(page, "the free list leads to it, but it is not a list of free pages");
        }
        return count;
    }

    private static int entry(int index) {
        return ENTRIES + index * Integer.BYTES;
    }
}
