package dev.rowan.query.group;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.table.Column;
import dev.rowan.table.FloatText;
import dev.rowan.table.Type;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BucketsTest {
    @ParameterizedTest
    @CsvSource({
        "hour, +05:45, 2026-03-01T00:10:00Z, 2026-02-28T23:15:00Z",
        "day, +05:45, 2026-02-28T19:00:00Z, 2026-02-28T18:15:00Z",
        "month, -03:30, 2026-03-01T02:00:00Z, 2026-02-01T03:30:00Z",
        "week, Z, 1969-12-31T23:59:59Z, 1969-12-29T00:00:00Z"
    })
    void aPeriodStartsByTheClockOfAFixedOffset(String period, String zone, Instant time, Instant start) {
        Bucket bucket = Bucket.of(Column.of("at", Type.TIMESTAMP, false), period, ZoneId.of(zone));

        assertThat(bucket.start().applyAsLong(micros(time))).isEqualTo(micros(start));
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.1", "0.07", "2.5", "0.001", "1e-30"})
    void aFloatOnAnEdgeOrBesideItFallsAsItsDecimalSpellingDoes(BigDecimal width) {
        LongUnaryOperator start = Bucket.of(Column.of("x", Type.FLOAT, false), width.toString(), ZoneOffset.UTC)
                .start();
        for (int steps = -300; steps < 300; steps += steps == -1 ? 2 : 1) {
            double edge = width.multiply(BigDecimal.valueOf(steps)).doubleValue();
            for (double value : new double[] {Math.nextDown(edge), edge, Math.nextUp(edge)}) {
                BigDecimal whole = BigDecimal.valueOf(value).divide(width, 0, RoundingMode.FLOOR);

                assertThat(Double.longBitsToDouble(start.applyAsLong(Double.doubleToLongBits(value))))
                        .as("%s", value)
                        .isEqualTo(whole.multiply(width).doubleValue());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.07", "7", "3000.3"})
    void aFloatOfMoreStepsThanADoubleCountsFallsAsItsSpellingDoes(BigDecimal width) {
        LongUnaryOperator start = Bucket.of(Column.of("x", Type.FLOAT, false), width.toString(), ZoneOffset.UTC)
                .start();
        for (double value = 1e11; value < 1e22; value *= 1.01) {
            BigDecimal whole = new BigDecimal(FloatText.of(value)).divide(width, 0, RoundingMode.FLOOR);

            assertThat(Double.longBitsToDouble(start.applyAsLong(Double.doubleToLongBits(value))))
                    .as("%s", value)
                    .isEqualTo(whole.multiply(width).doubleValue());
        }
    }

    private static long micros(Instant time) {
        return ChronoUnit.MICROS.between(Instant.EPOCH, time);
    }
}
