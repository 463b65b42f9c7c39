package dev.rowan.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FloatTextTest {
    @ParameterizedTest
    @CsvSource({
        "0, 0.0",
        "-0.0, -0.0",
        "3, 3.0",
        "1e7, 10000000.0",
        "12345678.9, 12345678.9",
        "-0.0005, -0.0005",
        "0.000001, 0.000001",
        "0.00000123, 0.00000123",
        "9.9e-7, 9.9E-7",
        "2.82879384806159e17, 282879384806159000.0",
        "999999999999999900000, 999999999999999900000.0",
        "1e21, 1.0E21",
        "2e23, 2.0E23",
        "-1.7976931348623157e308, -1.7976931348623157E308"
    })
    void isPlainWherePeopleReadPlainDigits(double value, String text) {
        assertThat(FloatText.of(value)).isEqualTo(text);
    }

    @Test
    void readsBackTheSameAndNoShorterTextDoes() {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            double value = (random.nextDouble() - 0.5) * Math.pow(10, random.nextInt(60) - 30);
            String text = FloatText.of(value);
            assertThat(Double.parseDouble(text)).as(text).isEqualTo(value);
            int digits = new BigDecimal(text).stripTrailingZeros().precision();
            assertThat(new BigDecimal(value).round(new MathContext(digits - 1)).doubleValue())
                    .as(text)
                    .isNotEqualTo(value);
        }
    }
}
