package dev.rowan.page;

import java.util.Arrays;

/** Page numbers to spill slots, in one array of longs: what a spilled page costs in memory. Not thread-safe. */
final class SlotMap {
    static final int ABSENT = -1;

    /** Each entry is a page over a slot. Page 0 never spills, so 0 is an empty entry. */
    private long[] entries = new long[4];

    private int size;

    int size() {
        return size;
    }

    int get(int page) {
        long entry = entries[find(page)];
        return entry == 0 ? ABSENT : (int) entry;
    }

    void put(int page, int slot) {
        int at = find(page);
        boolean added = entries[at] == 0;
        entries[at] = (long) page << Integer.SIZE | slot;
        if (added && ++size > entries.length / 4 * 3) {
            long[] old = entries;
            entries = new long[old.length * 2];
            for (long entry : old) {
                if (entry != 0) {
                    entries[find(pageOf(entry))] = entry;
                }
            }
        }
    }

    /** In ascending order. */
    int[] pages() {
        return size == 0
                ? new int[0]
                : Arrays.stream(entries)
                        .filter(entry -> entry != 0)
                        .mapToInt(SlotMap::pageOf)
                        .sorted()
                        .toArray();
    }

    private int find(int page) {
        int mask = entries.length - 1;
        int at = (page * 0x9E3779B1) >>> Integer.numberOfLeadingZeros(mask);
        while (entries[at] != 0 && pageOf(entries[at]) != page) {
            at = (at + 1) & mask;
        }
        return at;
    }

    private static int pageOf(long entry) {
        return (int) (entry >>> Integer.SIZE);
    }
}
