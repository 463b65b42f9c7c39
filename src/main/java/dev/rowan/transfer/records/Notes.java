package dev.rowan.transfer.records;

import dev.rowan.table.Refusal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What an import inferred or skipped, in words for its sender: each thing once, and not without end. */
public final class Notes {
    private static final int MAX_ABOUT_COLUMNS = 50;
    private static final int MAX_COUNTED = 10_000;

    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<Integer> unshown = new HashSet<>();
    private int aboutColumns;

    /** Something about the whole file, of which there is only so much to say. */
    public void add(String note) {
        notes.add(note);
    }

    /** Continues a sentence that starts with the column's name. A wide file cannot crowd the other notes out. */
    public void about(String column, String predicate) {
        String note = Refusal.quote(column) + " " + predicate;
        if (aboutColumns < MAX_ABOUT_COLUMNS) {
            aboutColumns += notes.add(note) ? 1 : 0;
        } else if (!notes.contains(note) && unshown.size() < MAX_COUNTED) {
            unshown.add(note.hashCode());
        }
    }

    public List<String> list() {
        List<String> all = new ArrayList<>(notes);
        if (!unshown.isEmpty()) {
            all.add("not shown: " + count(unshown.size(), "more note") + " about columns");
        }
        return List.copyOf(all);
    }

    /** As in "1 row" and "2 rows". */
    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
