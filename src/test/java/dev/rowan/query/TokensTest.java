package dev.rowan.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.engine.TestEngine;
import dev.rowan.query.condition.Condition;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.tree.Caps;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TokensTest {
    private static final Schema SCHEMA =
            TestEngine.schema("t", List.of("id"), Caps.NONE, "id:integer", "a:text", "b:text");
    private static final Sort A = new Sort(1, false);
    private static final Sort B = new Sort(2, false);
    private static final Row ROW = TestEngine.row(SCHEMA, 1, "x", "y");

    @Test
    void aTokenServesNoOtherMixOfDirections() {
        Sort down = new Sort(1, true);

        assertRefused(tokens(Condition.all(), A, B).whole(position(ROW, A, B)), tokens(Condition.all(), down, B));
        assertRefused(tokens(Condition.all(), down, B).whole(position(ROW, down, B)), tokens(Condition.all(), A, B));
    }

    @Test
    void aTokenServesNoOtherSearch() {
        Function<String, Tokens> searching = words -> tokens(Condition.search(List.of(1), words), A);

        assertRefused(searching.apply("tea").whole(position(ROW, A)), searching.apply("rye"));
    }

    @Test
    void aRepeatedSortIsTheSameQuery() {
        assertThat(Order.ofRows(SCHEMA, List.of(A, new Sort(1, true), B)))
                .isEqualTo(Order.ofRows(SCHEMA, List.of(A, B)));
    }

    @Test
    void afterALongValueThatIsGoneComesWhatFollowsTheLastOneBeforeIt() {
        Function<String, byte[]> at = start -> position(TestEngine.row(SCHEMA, 1, start + "x".repeat(5_000), ""), A);
        Tokens tokens = tokens(Condition.all(), A);

        byte[] found = tokens.position(
                tokens.of(at.apply("m"), 1_000),
                action -> Stream.of("b", "z", "k", "a").map(at).forEach(action));

        assertThat(found).isEqualTo(at.apply("k"));
    }

    private static Tokens tokens(Condition condition, Sort... sorts) {
        return new Tokens(1, condition, Order.ofRows(SCHEMA, List.of(sorts)), new byte[0]);
    }

    private static byte[] position(Row row, Sort... sorts) {
        return Order.ofRows(SCHEMA, List.of(sorts)).position(row);
    }

    private static void assertRefused(String token, Tokens other) {
        assertThatThrownBy(() -> other.wholePosition(token)).hasMessageContaining("another query");
    }
}
