package dev.rowan.transfer;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What an import inferred or skipped, in words for its sender: each thing once, and not without end. */
final class Notes {
    private static final int MAX_NOTES = 50;

    private final Set<String> notes = new LinkedHashSet<>();

    void add(String note) {
        if (notes.size() < MAX_NOTES) {
            notes.add(note);
        }
    }

    List<String> list() {
        return List.copyOf(notes);
    }
}
