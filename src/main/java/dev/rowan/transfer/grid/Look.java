package dev.rowan.transfer.grid;

import dev.rowan.transfer.DateOrder;
import dev.rowan.transfer.infer.Amounts;
import dev.rowan.transfer.infer.Dates;
import dev.rowan.transfer.infer.NullMarkers;
import dev.rowan.transfer.infer.Numbers;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a cell looks like at a glance. That tells a header from a row, and never decides a type. */
enum Look {
    BLANK,
    WORDS,
    /** A number that may well name a column. */
    YEAR,
    NUMBER,
    DATE,
    /** Such as $1.50, 09:30 or 31/01/26. */
    FIGURE,
    TRUTH,
    /** Of a mailbox or a web page. */
    ADDRESS;

    private static final Pattern YEARS = Pattern.compile("(19|20)\\d\\d");
    private static final Pattern TIMES = Pattern.compile("\\d\\d?:\\d\\d(:\\d\\d)?");
    private static final Pattern ADDRESSES = Pattern.compile("[\\w.+-]++@[\\w-]++\\.[\\w.-]++|https?://\\S++");

    static Look of(String cell) {
        if (cell.isBlank() || NullMarkers.isUsual(cell)) {
            return BLANK;
        }
        if (Numbers.isNumber(cell)) {
            return YEARS.matcher(cell).matches() ? YEAR : NUMBER;
        }
        if (Dates.read(cell, DateOrder.DMY) != null || Dates.read(cell, DateOrder.MDY) != null) {
            return DATE;
        }
        if (Amounts.read(cell) != null
                || TIMES.matcher(cell).matches()
                || Stream.of(DateOrder.values()).anyMatch(order -> Dates.readShortYear(cell, order) != null)) {
            return FIGURE;
        }
        if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
            return TRUTH;
        }
        return ADDRESSES.matcher(cell).matches() ? ADDRESS : WORDS;
    }

    boolean isNumberOrDate() {
        return this == YEAR || this == NUMBER || this == DATE;
    }

    /** Whether it is anything but words. */
    boolean isValue() {
        return this != BLANK && this != WORDS;
    }

    /** Whether this cell could stand in a column of those. */
    boolean fits(Look column) {
        return this == BLANK
                || !column.isValue()
                || this == column
                || (isNumber() && (column.isNumber() || column == FIGURE));
    }

    private boolean isNumber() {
        return this == YEAR || this == NUMBER;
    }
}
