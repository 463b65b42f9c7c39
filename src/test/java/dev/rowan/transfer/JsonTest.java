package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Refusal;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
    @ParameterizedTest
    @ValueSource(strings = {"{'a':1,'a':2}", "{'a':{'b':1},'b':[{'a':1}],'a':2}", "[{},{'x':{'a':1,'\\u0061':2}}]"})
    void aRepeatedMemberIsRefused(String json) {
        assertThatThrownBy(() -> copy(json)).isInstanceOf(Refusal.class).hasMessageContaining("Duplicate field 'a'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{'a':{'a':{'a':1}},'b':{'a':1,'b':2}}", "[{'':1,'é':2},{'':1,'é':2}]", "{'Aa':1,'BB':2}"})
    void eachObjectHasItsOwnNames(String json) {
        assertThat(copy(json)).isEqualTo(json);
    }

    @Test
    void aRepeatIsFoundAmongAsManyMembersAsARowCanHold() {
        String members =
                IntStream.range(0, 100_000).mapToObj(n -> "'" + n + "':0").collect(Collectors.joining(","));
        assertThat(copy("{" + members + "}")).hasSize(members.length() + 2);
        for (String again : new String[] {"'0'", "'99999'"}) {
            assertThatThrownBy(() -> copy("{" + members + "," + again + ":1}")).hasMessageContaining(again);
        }
    }

    @Test
    void floatsAreWrittenAsInRows() {
        ByteWriter out = Json.object(json -> json.writeNumberField("fill", 0.0005), new ByteWriter());
        assertThat(new String(out.toArray(), UTF_8)).isEqualTo("{\"fill\":0.0005}");
    }

    private static String copy(String singleQuoted) {
        byte[] json = singleQuoted.replace('\'', '"').getBytes(UTF_8);
        ByteWriter out = new ByteWriter();
        Json.read(json, 0, json.length, parser -> {
            JsonValue.copy(parser, out);
            return out;
        });
        return new String(out.toArray(), UTF_8).replace('"', '\'');
    }
}
