package dev.rowan.transfer.infer;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.transfer.DateOrder;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Dates and times as people and spreadsheets write them. A year always has four digits. */
public final class Dates {
    private static final int MAX_CHARS = 64;
    private static final long MICROS_PER_SECOND = 1_000_000;
    private static final long SECONDS_PER_DAY = 86_400;

    private static final String TIME = "(?:(?:T|,? +)(?<hour>\\d{1,2}):(?<minute>\\d\\d)(?::(?<second>\\d\\d)"
            + "(?:[.,](?<fraction>\\d+))?)?(?:\\h?(?<half>[AP])M)?(?: ?(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?))?)?";
    private static final Pattern YEAR_FIRST = spelling("(?<year>\\d{4})([-/.])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)");
    private static final Pattern YEAR_LAST = spelling("(?<day>\\d\\d?)([-/.])(?<month>\\d\\d?)\\2(?<year>\\d{4})");
    private static final List<Pattern> SPELLINGS = List.of(
            YEAR_FIRST,
            YEAR_LAST,
            spelling("(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[- /](?<month>[a-z]{3,9})\\.?,?[- /](?<year>\\d{4})"),
            spelling("(?<month>[a-z]{3,9})\\.? (?<day>\\d\\d?)(?:st|nd|rd|th)?,? (?<year>\\d{4})"));

    /**
     * One reading of a cell.
     *
     * @param micros since 1970, taking a time without a zone as UTC
     * @param exact whether nothing finer than a microsecond was dropped
     * @param ordered whether the reading depended on the {@link DateOrder}
     */
    public record Reading(long day, long micros, boolean timed, boolean zoned, boolean exact, boolean ordered) {
        public boolean isMidnight() {
            return micros == day * SECONDS_PER_DAY * MICROS_PER_SECOND;
        }
    }

    private Dates() {}

    /** Null if the cell is no real date in this order. */
    public static @Nullable Reading read(String cell, DateOrder order) {
        for (int i = 0; i < SPELLINGS.size() && cell.length() <= MAX_CHARS; i++) {
            Matcher parts = SPELLINGS.get(i).matcher(cell);
            if (parts.matches()) {
                try {
                    return read(parts, SPELLINGS.get(i) == YEAR_LAST, order);
                } catch (DateTimeException e) {
                    return null;
                }
            }
        }
        return null;
    }

    private static @Nullable Reading read(Matcher parts, boolean ordered, DateOrder order) {
        int day = number(parts, "day");
        int month = month(parts.group("month"));
        boolean swap = ordered && order == DateOrder.MDY;
        LocalDate date = LocalDate.of(number(parts, "year"), swap ? day : month, swap ? month : day);
        int hour = number(parts, "hour");
        if (parts.group("half") != null) {
            hour = hour < 1 || hour > 12 ? -1 : hour % 12 + (parts.group("half").equalsIgnoreCase("P") ? 12 : 0);
        }
        String zone = parts.group("zone");
        ZoneOffset offset = zone == null || Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone);
        OffsetDateTime time = date.atTime(hour, number(parts, "minute"), number(parts, "second"))
                .atOffset(offset);
        int year = time.withOffsetSameInstant(ZoneOffset.UTC).getYear();
        String fraction = requireNonNullElse(parts.group("fraction"), "") + "000000";
        long micros = time.toEpochSecond() * MICROS_PER_SECOND + Integer.parseInt(fraction.substring(0, 6));
        boolean exact = fraction.chars().skip(6).allMatch(digit -> digit == '0');
        return year < 0 || year > 9999
                ? null
                : new Reading(date.toEpochDay(), micros, parts.group("hour") != null, zone != null, exact, ordered);
    }

    private static int month(String text) {
        if (Character.isDigit(text.charAt(0))) {
            return Integer.parseInt(text);
        }
        String start = text.toUpperCase(Locale.ROOT);
        return Stream.of(Month.values())
                .filter(month -> month.name().startsWith(start))
                .mapToInt(Month::getValue)
                .findFirst()
                .orElse(0);
    }

    private static int number(Matcher parts, String group) {
        return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    }

    private static Pattern spelling(String date) {
        return Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE);
    }
}
