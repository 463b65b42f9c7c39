package dev.rowan.transfer.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Keeps text from running as a formula in a spreadsheet. Text that would gets a leading apostrophe, and so does such
 * text behind apostrophes of its own, so that taking one off again is always right.
 */
public final class Formulas {
    private static final String STARTS = "=+-@＝＋－＠";
    private static final int FULL_WIDTH_BYTES = 3;

    private Formulas() {}

    static boolean needsGuard(byte[] text, int from, int end) {
        int at = from;
        while (at < end && text[at] == '\'') {
            at++;
        }
        while (at < end && text[at] == ' ') {
            at++;
        }
        if (at == end) {
            return false;
        }
        if (text[at] == (byte) 0xEF && at + FULL_WIDTH_BYTES <= end) {
            return STARTS.contains(new String(text, at, FULL_WIDTH_BYTES, UTF_8));
        }
        return text[at] == '\t' || text[at] == '\r' || (text[at] > 0 && STARTS.indexOf(text[at]) >= 0);
    }

    public static boolean isGuarded(byte[] text, int from, int end) {
        return from < end && text[from] == '\'' && needsGuard(text, from, end);
    }
}
