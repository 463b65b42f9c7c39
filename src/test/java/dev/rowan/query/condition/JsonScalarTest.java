package dev.rowan.query.condition;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

class JsonScalarTest {
    @Test
    void numbersCompareByTheirValuesHoweverTheyAreSpelled() {
        List<String> numbers =
                List.of(("0 -0.0 0e5 1 1.0 10e-1 0.1e1 0.01E+2 -1 -1.0 1.5 15e-1 1.25 12.5 125 0.125 0.0125"
                                + " 19 21 -19 -21 -1.5 -1.25 -1.2 -0.5 -5e-1 1e10 9e9 1e-10 10000000000 10000000001 -1e10")
                        .split(" "));
        for (String one : numbers) {
            for (String other : numbers) {
                assertThat(Integer.signum(JsonScalar.number(one).compareTo(JsonScalar.number(other))))
                        .as("%s against %s", one, other)
                        .isEqualTo(new BigDecimal(one).compareTo(new BigDecimal(other)));
            }
        }
    }

    @Test
    void falseComesBeforeTrue() {
        assertThat(JsonScalar.of(false)).isLessThan(JsonScalar.of(true));
    }
}
