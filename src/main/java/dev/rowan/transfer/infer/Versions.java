package dev.rowan.transfer.infer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.BitSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Whether a column of numbers could be versions or sections, among which 1.10 follows 1.9 and is not 1.1. */
final class Versions {
    private static final Pattern LONG_MINOR = Pattern.compile("\\d+\\.[1-9]\\d\\d");
    private static final int MAX_MAJOR_DIGITS = 4;

    /** A price list has 2.5 beside 2.50, but few things have a fiftieth version. */
    private static final int MAX_LIKELY_MINOR = 30;

    /** Both by the major number and the first digit of the minor. */
    private final BitSet oneDigit = new BitSet(0);

    private final BitSet withZero = new BitSet(0);
    private boolean possible = true;
    private boolean collide;
    private boolean likelyMinor;

    /** The first cell that a float would shorten. */
    private @Nullable Witness shortened;

    /** Takes a number that is not plain, or that has three decimals. */
    void addOther(String text) {
        possible = possible && LONG_MINOR.matcher(text).matches();
    }

    void add(byte[] text, int from, int point, int end, long line) {
        int minorDigits = end - point - 1;
        possible = possible
                && text[from] != '-'
                && point - from <= MAX_MAJOR_DIGITS
                && (minorDigits == 1 || (minorDigits == 2 && text[point + 1] != '0'));
        if (shortened == null && minorDigits == 2 && text[end - 1] == '0' && text[point + 1] != '0') {
            shortened = new Witness(new String(text, from, end - from, US_ASCII), line);
        }
        if (!possible || (minorDigits == 2 && text[end - 1] != '0')) {
            return;
        }
        int tenths = 0;
        for (int at = from; at <= point + 1; at++) {
            tenths = at == point ? tenths : tenths * 10 + text[at] - '0';
        }
        (minorDigits == 1 ? oneDigit : withZero).set(tenths);
        boolean likely = tenths % 10 * 10 <= MAX_LIKELY_MINOR;
        likelyMinor |= likely && minorDigits == 2;
        collide |= likely && oneDigit.get(tenths) && withZero.get(tenths);
    }

    /** A cell that loses its last zero as a float. */
    @Nullable
    Witness shortened() {
        return shortened;
    }

    /** Amounts have the same number of decimals throughout, or else no zero at the end. */
    boolean haveMixedLengths() {
        return possible && !oneDigit.isEmpty();
    }

    /** Whether that is so, and one of the minor numbers that end in zero is low enough to be common. */
    boolean arePlausible() {
        return likelyMinor && haveMixedLengths();
    }

    /** Whether the column has both spellings of one number, such as 1.1 and 1.10. */
    boolean collide() {
        return possible && collide;
    }
}
