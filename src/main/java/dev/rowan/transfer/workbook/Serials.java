package dev.rowan.transfer.workbook;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A workbook holds a date or a time as a count of days. */
final class Serials {
    static final long MICROS_PER_DAY = 86_400_000_000L;

    private static final long MICROS_PER_SECOND = 1_000_000;
    private static final long ZERO_OF_1900 = LocalDate.of(1899, 12, 30).toEpochDay();
    private static final long ZERO_OF_1904 = LocalDate.of(1904, 1, 1).toEpochDay();
    private static final long END = LocalDate.of(10_000, 1, 1).toEpochDay();

    /** Excel counts a 29 February 1900, which never was, so it is a day off for every date before. */
    private static final int FALSE_LEAP_DAY = 60;

    private static final int MAX_DAYS = 3_000_000;

    /** A spreadsheet keeps milliseconds, in up to 17 digits. More digits than a double has say that they are meant. */
    private static final int EXACT_SCALE = 20;

    private static final int ROUNDED_SCALE = 11;

    private Serials() {}

    /** The microseconds in so many days, or null if no date or duration is that long. */
    static @Nullable Long micros(String days) {
        double rough = Double.parseDouble(days);
        if (!(Math.abs(rough) < MAX_DAYS)) {
            return null;
        }
        int point = days.indexOf('.');
        if (point > 1 && days.length() - point - 1 == EXACT_SCALE && days.matches("[\\d.]+")) {
            return new BigDecimal(days)
                    .multiply(BigDecimal.valueOf(MICROS_PER_DAY))
                    .setScale(0, RoundingMode.HALF_EVEN)
                    .longValue();
        }
        return Math.round(rough * (MICROS_PER_DAY / 1000)) * 1000;
    }

    /** Null if it is no moment from the year 1 to 9999. */
    static @Nullable LocalDateTime moment(long serialMicros, boolean from1904) {
        long days = Math.floorDiv(serialMicros, MICROS_PER_DAY);
        long day = days + (from1904 ? ZERO_OF_1904 : ZERO_OF_1900 + (days > 0 && days < FALSE_LEAP_DAY ? 1 : 0));
        long micros = Math.floorMod(serialMicros, MICROS_PER_DAY);
        boolean real = day < END && LocalDate.ofEpochDay(day).getYear() > 0 && (from1904 || days != FALSE_LEAP_DAY);
        return real
                ? LocalDateTime.ofEpochSecond(day * 86_400, 0, ZoneOffset.UTC).plusNanos(micros * 1000)
                : null;
    }

    /** As in 09:30:00, or 36:00:00.250. */
    static String duration(long micros) {
        long seconds = Math.abs(micros) / MICROS_PER_SECOND;
        long millis = Math.abs(micros) % MICROS_PER_SECOND / 1000;
        return String.format(
                        Locale.ROOT,
                        "%s%02d:%02d:%02d",
                        micros < 0 ? "-" : "",
                        seconds / 3600,
                        seconds / 60 % 60,
                        seconds % 60)
                + (millis == 0 ? "" : String.format(Locale.ROOT, ".%03d", millis));
    }

    /** Of a moment in microseconds since 1970; null before March 1900, on which spreadsheets disagree. */
    static @Nullable BigDecimal of(long epochMicros) {
        long micros = epochMicros - ZERO_OF_1900 * MICROS_PER_DAY;
        if (micros < (FALSE_LEAP_DAY + 1) * MICROS_PER_DAY) {
            return null;
        }
        int scale = micros % MICROS_PER_DAY == 0 ? 0 : micros % 1000 == 0 ? ROUNDED_SCALE : EXACT_SCALE;
        return BigDecimal.valueOf(micros).divide(BigDecimal.valueOf(MICROS_PER_DAY), scale, RoundingMode.HALF_EVEN);
    }
}
