package dev.rowan.transfer.infer;

import java.util.Locale;
import java.util.Set;

/** What programs and people write for a missing value. None is null unless the sender says so: NA is also Namibia. */
public final class NullMarkers {
    private static final int MAX_CHARS = 9;
    private static final Set<String> USUAL = Set.of(
            "",
            "na",
            "n/a",
            "n.a.",
            "<na>",
            "nan",
            "nat",
            "null",
            "(null)",
            "nil",
            "none",
            "\\n",
            "-",
            "--",
            "–",
            "—",
            "?",
            ".",
            "..",
            "...",
            "missing",
            "unknown",
            "#n/a",
            "#div/0!",
            "#value!",
            "#ref!",
            "#name?",
            "#num!",
            "#null!",
            "inf",
            "-inf",
            "infinity",
            "-infinity");

    private NullMarkers() {}

    public static boolean isUsual(String cell) {
        return cell.length() <= MAX_CHARS && USUAL.contains(cell.toLowerCase(Locale.ROOT));
    }
}
