package dev.rowan.table;

import java.math.BigDecimal;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** A decimal is a long that counts units of its column's last place. */
@API(status = API.Status.INTERNAL)
public final class Decimals {
    /** Arithmetic on a longer text could take long, and none is needed to spell 18 digits. */
    private static final int MOST_CHARS = 400;

    private Decimals() {}

    /** Never rounds. The column's precision is not applied, so that a filter can name a larger number. */
    public static long parse(Column column, String text) {
        BigDecimal value = exact(text);
        if (value == null) {
            throw Literals.mismatch(column, text);
        }
        if (value.scale() > column.scale()) {
            throw column.refuse(
                    "has a scale of " + column.scale() + ", so " + Refusal.quote(text) + " would need rounding");
        }
        if ((long) value.precision() - value.scale() + column.scale() > Column.MAX_PRECISION + 1
                || value.scaleByPowerOfTen(column.scale()).toBigInteger().bitLength() >= Long.SIZE) {
            throw tooLarge(column, Refusal.quote(text));
        }
        return value.scaleByPowerOfTen(column.scale()).longValue();
    }

    public static String format(long units, int scale) {
        return BigDecimal.valueOf(units, scale).toPlainString();
    }

    /** Without trailing zeros, or null if the text is not a number. */
    public static @Nullable BigDecimal exact(String text) {
        try {
            return text.length() <= MOST_CHARS && Literals.isNumber(text)
                    ? new BigDecimal(text).stripTrailingZeros()
                    : null;
        } catch (NumberFormatException | ArithmeticException exponentOutOfRange) {
            return null;
        }
    }

    /** The most units that so many digits can count. */
    static long largest(int precision) {
        return BigDecimal.TEN.pow(precision).longValueExact() - 1;
    }

    static Refusal tooLarge(Column column, String shown) {
        String largest = format(largest(column.precision()), column.scale());
        return column.refuse("holds -" + largest + " to " + largest + ", not " + shown);
    }
}
