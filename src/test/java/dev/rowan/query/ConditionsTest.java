package dev.rowan.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.engine.TestEngine;
import dev.rowan.query.condition.Condition;
import dev.rowan.query.condition.JsonPath;
import dev.rowan.query.condition.JsonScalar;
import dev.rowan.query.condition.Operator;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.tree.Caps;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a condition says of one row, and of where its rows can be. */
class ConditionsTest {
    private static final Schema SCHEMA =
            TestEngine.schema("t", List.of("id"), Caps.NONE, "id:integer", "n:integer?", "extra:json?");

    @Test
    void noAlternativeMatchesNoRowAndNoDemandEveryRow() {
        Row row = row("1");

        assertThat(Matchers.of(SCHEMA, new Condition.Or(List.of()))).rejects(row);
        assertThat(Matchers.of(SCHEMA, Condition.all())).accepts(row);
        assertThat(Condition.all().isAll()).isTrue();
        assertThat(new Condition.Or(List.of()).isAll()).isFalse();
    }

    @Test
    void aListInsideJsonMayMixKindsAndAnElementPastTheEndIsNull() {
        Condition listed = Condition.inside(
                2,
                new JsonPath(List.of(new JsonPath.Step(null, 1))),
                Operator.IN,
                List.of(JsonScalar.string("a"), JsonScalar.number("2"), JsonScalar.of(true)));
        Predicate<Row> matches = Matchers.of(SCHEMA, listed);

        assertThat(Stream.of("[0,\"a\"]", "[0,2.0]", "[0,true]", "[0,\"2\"]", "[0,false]", "[2]"))
                .filteredOn(json -> matches.test(row(json)))
                .containsExactly("[0,\"a\"]", "[0,2.0]", "[0,true]");
    }

    @Test
    void notNullNarrowsOnlyAColumnThatMayBeNull() {
        assertThat(Bounds.of(SCHEMA, 1, Condition.test(SCHEMA, 1, Operator.NOT_NULL, List.of())))
                .hasSize(1);
        assertThat(Bounds.of(SCHEMA, 0, Condition.test(SCHEMA, 0, Operator.NOT_NULL, List.of())))
                .isNull();
    }

    @Test
    void oneValueWithinARangeIsStillOneValue() {
        Condition five = Condition.test(SCHEMA, 1, Operator.EQ, List.of("5"));
        Condition above = Condition.test(SCHEMA, 1, Operator.GT, List.of("1"));
        Condition below = Condition.test(SCHEMA, 1, Operator.LT, List.of("9"));

        assertThat(Bounds.isOneValue(SCHEMA, 1, Condition.and(List.of(five, above))))
                .isTrue();
        assertThat(Bounds.isOneValue(SCHEMA, 1, Condition.and(List.of(above, five))))
                .isTrue();
        assertThat(Bounds.isOneValue(SCHEMA, 1, Condition.and(List.of(above, below))))
                .isFalse();
    }

    private static Row row(String json) {
        Row row = TestEngine.row(SCHEMA, 1, 1);
        row.setBytes(2, json.getBytes(UTF_8), 0, json.length());
        return row;
    }
}
