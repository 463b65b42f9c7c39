package dev.rowan.transfer.infer;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The few cells of a column that are no number, date or boolean, kept apart to show what the rest would be. */
final class Oddities {
    private static final int MAX_WORDS = 30;
    private static final int MAX_MARKERS = 8;

    /** The spellings of null among them. */
    final Set<String> markers = new LinkedHashSet<>();

    boolean quotedMarkers;

    @Nullable
    Witness first;

    /** The first of the others. */
    @Nullable
    Witness firstWord;

    long firstWordRow;
    long words;
    boolean allComments = true;

    /** Whether no value follows the first word. */
    boolean atTheEnd = true;

    boolean isEmpty() {
        return first == null;
    }

    /** Whether there are too many for the column to be anything but text. */
    boolean areMany() {
        return words > MAX_WORDS;
    }

    void add(String text, long line, long row, boolean quoted) {
        first = first == null ? new Witness(text, line) : first;
        if (NullMarkers.isUsual(text) && (markers.contains(text) || markers.size() < MAX_MARKERS)) {
            markers.add(text);
            quotedMarkers |= quoted;
            return;
        }
        allComments &= text.startsWith("#") && !quoted;
        if (words++ == 0) {
            firstWord = new Witness(text, line);
            firstWordRow = row;
        }
    }

    void sawValue() {
        atTheEnd &= words == 0;
    }
}
