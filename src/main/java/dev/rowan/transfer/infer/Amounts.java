package dev.rowan.transfer.infer;

import java.util.Currency;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers with more around them, such as $1,200.50, (3.00) or 12 kg. They are numbers only if the sender asks. */
public final class Amounts {
    private static final int MAX_CHARS = 48;
    private static final String SIGN = "[-+\u2212]";
    private static final Pattern SHAPE = Pattern.compile("(?<open>\\()?(?<sign>" + SIGN + ")?"
            + "(?:(?<before>[A-Z]{0,2}\\p{Sc}|[A-Z]{3})\\h?)?(?<inner>\\(|" + SIGN + ")?"
            + "(?<digits>[.,]?\\d(?:[\\d.,'\u2019\\h]*\\d)?)(?<minus>-)?"
            + "(?:\\h?(?<symbol>[\\p{Sc}%])|\\h(?<word>[\\p{L}°][\\p{L}²³/.]{0,5}))?(?<close>\\))?");
    private static final Pattern LAKHS = Pattern.compile("\\d\\d?(,\\d\\d)+,\\d{3}(\\.\\d+)?");

    /** Dropping one of these would change the number a thousandfold or more. */
    private static final Pattern MAGNITUDE =
            Pattern.compile("k|K|M|B|bn|(?i:mn|mio|mrd|mill?|tsd|lakh|crore|cr|dr)\\.?");

    /**
     * One cell.
     *
     * @param number its sign and digits, with their marks
     * @param unit its currency or unit, or empty
     */
    public record Amount(String number, String unit) {
        public boolean isMoney() {
            return unit.matches(".*\\p{Sc}") || (unit.matches("[A-Z]{3}") && isCurrencyOrNothing(unit));
        }

        /** Whether it is in a currency whose users all write a decimal point. */
        boolean hasDecimalPoint() {
            return unit.equals("$") || unit.equals("£");
        }
    }

    private Amounts() {}

    /** Null if the cell is no number even without what is around it. */
    public static @Nullable Amount read(String cell) {
        Matcher parts = cell.length() > MAX_CHARS ? null : SHAPE.matcher(narrow(cell));
        if (parts == null || !parts.matches()) {
            return null;
        }
        boolean bracketed = parts.group("open") != null || "(".equals(parts.group("inner"));
        String signs = group(parts, "open") + group(parts, "sign") + group(parts, "inner") + group(parts, "minus");
        String after = group(parts, "symbol") + group(parts, "word");
        String digits = LAKHS.matcher(parts.group("digits")).matches()
                ? parts.group("digits").replace(",", "")
                : parts.group("digits");
        if (signs.length() > 1
                || bracketed != (parts.group("close") != null)
                || (bracketed && parts.group("word") != null && !new Amount(digits, after).isMoney())
                || !isCurrencyOrNothing(group(parts, "before"))
                || (parts.group("before") != null && !after.isEmpty())
                || MAGNITUDE.matcher(after).matches()
                || !Numbers.isNumber(digits)) {
            return null;
        }
        return new Amount((signs.isEmpty() || signs.equals("+") ? "" : "-") + digits, group(parts, "before") + after);
    }

    private static boolean isCurrencyOrNothing(String text) {
        try {
            return !text.matches("[A-Z]{3}") || Currency.getInstance(text) != null;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    /** East Asian keyboards type a full-width twin of each ASCII character. */
    private static String narrow(String cell) {
        char[] chars = cell.toCharArray();
        for (int i = 0; i < chars.length; i++) {
            chars[i] = chars[i] >= '！' && chars[i] <= '～' ? (char) (chars[i] - '！' + '!') : chars[i];
        }
        return new String(chars);
    }

    private static String group(Matcher parts, String name) {
        return parts.group(name) == null ? "" : parts.group(name);
    }
}
