package dev.rowan.table;

import java.util.Collection;
import java.util.Locale;
import java.util.TreeSet;
import org.apiguardian.api.API;

/** Finds the name that a mistyped one was meant to be. */
@API(status = API.Status.INTERNAL)
public final class Spelling {
    private Spelling() {}

    /** Words to follow the name in a refusal, or none if nothing known is near it. */
    public static String suggest(String typed, Collection<String> known) {
        if (typed.length() > 2 * Column.MAX_NAME_BYTES) {
            return "";
        }
        String wanted = typed.toLowerCase(Locale.ROOT);
        String nearest = null;
        int least = 2 + wanted.length() / 4;
        for (String name : new TreeSet<>(known)) {
            int edits = Math.abs(name.length() - wanted.length()) >= least
                    ? least
                    : edits(wanted, name.toLowerCase(Locale.ROOT));
            if (edits < least && edits < name.length()) {
                least = edits;
                nearest = name;
            }
        }
        return nearest == null ? "" : " (did you mean " + Refusal.quote(nearest) + "?)";
    }

    /** The fewest characters to add, drop, replace or swap with their neighbour. */
    private static int edits(String from, String to) {
        int[][] least = new int[from.length() + 1][to.length() + 1];
        for (int i = 0; i <= from.length(); i++) {
            for (int j = 0; j <= to.length(); j++) {
                if (i == 0 || j == 0) {
                    least[i][j] = i + j;
                    continue;
                }
                int replaced = least[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                least[i][j] = Math.min(replaced, Math.min(least[i - 1][j], least[i][j - 1]) + 1);
                if (i > 1
                        && j > 1
                        && from.charAt(i - 1) == to.charAt(j - 2)
                        && from.charAt(i - 2) == to.charAt(j - 1)) {
                    least[i][j] = Math.min(least[i][j], least[i - 2][j - 2] + 1);
                }
            }
        }
        return least[from.length()][to.length()];
    }
}
