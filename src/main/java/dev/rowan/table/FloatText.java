package dev.rowan.table;

import com.fasterxml.jackson.core.io.NumberOutput;
import org.apiguardian.api.API;

/** How a float is written, wherever it is written. */
@API(status = API.Status.INTERNAL)
public final class FloatText {
    private static final int LEAST_PLAIN_EXPONENT = -6;
    private static final int MOST_PLAIN_EXPONENT = 20;

    private FloatText() {}

    /**
     * The fewest digits that read back as the value, always with a point. They are plain from 0.000001 to below 1e21,
     * and beyond that have an exponent, as in {@code 2.0E23}.
     */
    public static String of(double value) {
        // Before Java 19, Double.toString does not always find them: it writes 2.0E23 as 1.9999999999999998E23.
        String text = NumberOutput.toString(value, true);
        int mark = text.indexOf('E');
        if (mark < 0) {
            return text;
        }
        int exponent = Integer.parseInt(text, mark + 1, text.length(), 10);
        if (exponent < LEAST_PLAIN_EXPONENT || exponent > MOST_PLAIN_EXPONENT) {
            return text;
        }
        int first = value < 0 ? 1 : 0;
        int end = text.charAt(mark - 1) == '0' ? mark - 1 : mark;
        return text.substring(0, first) + plain(text.charAt(first) + text.substring(first + 2, end), exponent + 1);
    }

    /** The digits, with the point after so many of them. */
    private static String plain(String digits, int point) {
        if (point <= 0) {
            return "0." + "0".repeat(-point) + digits;
        }
        return point < digits.length()
                ? digits.substring(0, point) + "." + digits.substring(point)
                : digits + "0".repeat(point - digits.length()) + ".0";
    }
}
