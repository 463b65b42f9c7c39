package dev.rowan.transfer.records;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What an import inferred or skipped, in words for its sender: each thing once, and not without end. */
public final class Notes {
    private static final int MAX_NOTES = 50;

    private final Set<String> notes = new LinkedHashSet<>();

    public void add(String note) {
        if (notes.size() < MAX_NOTES) {
            notes.add(note);
        }
    }

    public List<String> list() {
        return List.copyOf(notes);
    }
}
