package dev.rowan.query.group;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.engine.TestEngine;
import dev.rowan.table.Column;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.tree.Caps;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GroupTableTest {
    private static final Schema SCHEMA = TestEngine.schema(
            "t", List.of("id"), Caps.NONE, "id:integer", "g:integer", "n:integer", "x:float", "s:text?");
    private static final Grouping GROUPING = new Grouping(
            SCHEMA,
            List.of(
                    new Measure(Measure.Kind.GROUP, 1),
                    new Measure(Measure.Kind.SUM, 2),
                    new Measure(Measure.Kind.SUM, 3),
                    new Measure(Measure.Kind.AVG, 2),
                    new Measure(Measure.Kind.AVG, 3),
                    new Measure(Measure.Kind.MIN, 3),
                    new Measure(Measure.Kind.MAX, 4),
                    new Measure(Measure.Kind.DISTINCT, 4)),
            Map.of());
    private static final int GROUPS = 12;

    private record Values(int group, long whole, double fraction, String text) {}

    private final List<EncodedRow> records = new ArrayList<>();
    private final List<Long> held = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(longs = {1, 900, Long.MAX_VALUE})
    void resultsAreExactHoweverOftenTheTableEmpties(long maxBytes) {
        Random random = new Random(1);
        List<Values> all = IntStream.range(0, 400)
                .mapToObj(id -> draw(id % GROUPS, random))
                .toList();
        GroupTable table = new GroupTable(GROUPING, records::add, held::add, maxBytes);
        all.forEach(row -> table.add(TestEngine.row(SCHEMA, 0, row.group, row.whole, row.fraction, row.text)));
        table.flush();

        records.sort(Comparator.comparing(EncodedRow::key, Arrays::compareUnsigned));
        Iterator<EncodedRow> sorted = records.iterator();
        Groups groups = new Groups(GROUPING, () -> sorted.hasNext() ? sorted.next() : null, false);
        Map<Integer, List<Values>> expected = all.stream().collect(Collectors.groupingBy(Values::group));
        for (int group = 0; group < GROUPS; group++) {
            assertResults(groups.next(), expected.get(group));
        }
        assertThat(groups.next()).isNull();
    }

    @Test
    void aSumJustPastTheGreatestLongDoesNotWrap() {
        List<Values> all = List.of(new Values(0, Long.MAX_VALUE, 0, null), new Values(0, 1, 0, null));
        GroupTable table = new GroupTable(GROUPING, records::add, held::add, Long.MAX_VALUE);
        all.forEach(row -> table.add(TestEngine.row(SCHEMA, 0, row.group, row.whole, row.fraction, row.text)));
        table.flush();

        Iterator<EncodedRow> only = records.iterator();
        assertResults(new Groups(GROUPING, () -> only.hasNext() ? only.next() : null, false).next(), all);
    }

    @Test
    void itEmptiesWhenItsTextsAndKeysOutgrowItsMemory() {
        GroupTable table = new GroupTable(GROUPING, records::add, held::add, 20_000);
        int rows = 0;
        while (records.isEmpty() && rows < 100) {
            table.add(TestEngine.row(SCHEMA, 0, rows++, 0, 0, "x".repeat(1_000)));
        }

        // Each row's text is kept as its group's greatest, and as a distinct value.
        assertThat(rows).isBetween(9, 10);
        assertThat(records).hasSize(2 * rows);
        assertThat(held).isSorted().hasSize(rows);
    }

    @Test
    void theResultsOfOddlyNamedColumnsGetNamesOfTheirOwn() {
        String longest = "é".repeat(Column.MAX_NAME_BYTES / 2 - 1);
        Schema schema = TestEngine.schema(
                "t", List.of("count"), Caps.NONE, "count:integer", longest + "a:integer", longest + "b:integer");
        Grouping grouping = new Grouping(
                schema,
                List.of(
                        new Measure(Measure.Kind.GROUP, 0),
                        new Measure(Measure.Kind.MIN, 1),
                        new Measure(Measure.Kind.MIN, 2)),
                Map.of());
        List<String> names =
                grouping.results().columns().stream().map(Column::name).toList();

        assertThat(names).hasSize(4).startsWith("group.count", "count");
        assertThat(names.get(2)).matches("min\\.é+");
        assertThat(names.get(3)).matches("min\\.é+_2");
    }

    /** The higher the group, the further apart are its values' sizes. */
    private static Values draw(int group, Random random) {
        return new Values(
                group,
                random.nextLong() >> (group < 8 ? 40 : 0),
                Math.scalb(random.nextDouble() - 0.5, random.nextInt(1 + 8 * group * group) - 4 * group * group),
                group == 3 || random.nextInt(4) == 0 ? null : "text" + random.nextInt(9));
    }

    private static void assertResults(Row row, List<Values> rows) {
        String[] found = Arrays.copyOf(
                TestEngine.text(row).split("\\|"), GROUPING.measures().size());
        BigDecimal wholes = sum(rows, each -> BigDecimal.valueOf(each.whole));
        double fractions = Double.parseDouble(
                sum(rows, each -> new BigDecimal(each.fraction)).toString());
        List<String> texts = rows.stream()
                .map(Values::text)
                .filter(Objects::nonNull)
                .distinct()
                .sorted()
                .toList();

        assertThat(found).startsWith("" + rows.get(0).group, "" + rows.size(), wholes.toString());
        assertThat(Stream.of(found).skip(3).limit(4).map(Double::valueOf))
                .containsExactly(
                        fractions,
                        wholes.toBigInteger().doubleValue() / rows.size(),
                        fractions / rows.size(),
                        rows.stream().mapToDouble(Values::fraction).min().orElseThrow());
        assertThat(found).endsWith(texts.isEmpty() ? "null" : texts.get(texts.size() - 1), "" + texts.size());
    }

    private static BigDecimal sum(List<Values> rows, Function<Values, BigDecimal> value) {
        return rows.stream().map(value).reduce(BigDecimal.ZERO, BigDecimal::add);
    }
}
