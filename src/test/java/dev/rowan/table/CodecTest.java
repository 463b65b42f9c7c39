package dev.rowan.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.engine.TestEngine;
import dev.rowan.tree.Caps;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.WithNull;

class CodecTest {
    private static final Schema PAIR = TestEngine.schema(
            "t",
            List.of("text", "number"),
            Caps.NONE,
            "text:text",
            "number:integer",
            "real:float?",
            "note:text?",
            "count:integer?");
    private static final Schema REAL = TestEngine.schema("t", List.of("real"), Caps.NONE, "real:float");

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.of("\0", "\1", "\2", "a", "é", "\uFFFF", "😀")
                .list()
                .ofMaxSize(4)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "1")
    void keyBytesOrderAsTextInUtf8AndThenTheNextColumn(
            @ForAll("texts") String a, @ForAll long first, @ForAll("texts") String b, @ForAll long second) {
        int byText = Arrays.compareUnsigned(a.getBytes(UTF_8), b.getBytes(UTF_8));
        int byBytes = Arrays.compareUnsigned(
                TestEngine.row(PAIR, a, first).key(),
                TestEngine.row(PAIR, b, second).key());
        assertThat(Integer.signum(byBytes))
                .isEqualTo(Integer.signum(byText != 0 ? byText : Long.compare(first, second)));
    }

    @Property(seed = "2")
    void keyBytesOrderAsFloats(@ForAll double a, @ForAll double b) {
        assertThat(Integer.signum(Arrays.compareUnsigned(
                        TestEngine.row(REAL, a).key(), TestEngine.row(REAL, b).key())))
                .isEqualTo(a < b ? -1 : a > b ? 1 : 0);
    }

    @Property(seed = "3")
    void aRowComesBackAsItWasEncoded(
            @ForAll("texts") String text,
            @ForAll long number,
            @ForAll @WithNull Double real,
            @ForAll("texts") @WithNull String note,
            @ForAll @WithNull Long count) {
        Row row = TestEngine.row(PAIR, text, number, real, note, count);
        assertThat(TestEngine.text(new Row(PAIR).decode(row.key(), row.value())))
                .isEqualTo(text + "|" + number + "|" + (real == null ? null : FloatText.of(real)) + "|" + note + "|"
                        + count);
    }

    @Example
    void minusZeroIsTheSameKeyAsZero() {
        assertThat(TestEngine.row(REAL, "-0.0").key())
                .isEqualTo(TestEngine.row(REAL, "0").key());
    }
}
