package dev.rowan.transfer;

import static org.assertj.core.api.Assertions.assertThatCode;

import dev.rowan.Seeds;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Jazzer's targets without Jazzer: seeded changes to their samples, and the inputs that have found a fault. */
class FuzzTest {
    @ParameterizedTest
    @EnumSource
    void aChangedSampleIsReadOrRefused(Decoder decoder) {
        Random random = new Random(Long.getLong("rowan.seed", 0));
        List<byte[]> samples = decoder.samples();
        for (int run = 0; run < 600 * Seeds.rounds(); run++) {
            byte[] sample = samples.get(run % samples.size());
            byte[] input =
                    Arrays.copyOf(sample, random.nextInt(8) == 0 ? 1 + random.nextInt(sample.length) : sample.length);
            for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
                input[random.nextInt(input.length)] =
                        random.nextBoolean() ? (byte) random.nextInt() : input[random.nextInt(input.length)];
            }
            assertThatCode(() -> decoder.fuzz(input))
                    .as("%s, %s", decoder, HexFormat.of().formatHex(input))
                    .doesNotThrowAnyException();
        }
    }

    @ParameterizedTest(name = "{2}")
    @CsvFileSource(resources = "/fuzz-findings.csv")
    void anInputThatOnceFoundAFaultIsReadOrRefused(Decoder decoder, String hex, String fault) {
        assertThatCode(() -> decoder.fuzz(HexFormat.of().parseHex(hex)))
                .as(fault)
                .doesNotThrowAnyException();
    }
}
