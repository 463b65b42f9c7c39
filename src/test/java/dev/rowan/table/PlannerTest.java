package dev.rowan.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Seeds;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.tree.Caps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the first release's classes to a brute-force filter and sort, over random tables with and without indexes. */
@SuppressWarnings("deprecation")
class PlannerTest {
    private static final Schema SCHEMA = TestEngine.schema(
            "t", List.of("a", "b"), new Caps(4, 4), "a:integer", "b:text", "n:float?", "s:text?", "day:date");
    private static final List<List<String>> INDEXES =
            List.of(List.of("n"), List.of("s", "n"), List.of("day", "b"), List.of("n", "day"));

    /** Each column's values, in order, with null first where it is allowed. A row is a position in each list. */
    private static final List<List<String>> VALUES = List.of(
            List.of("-9223372036854775808", "-256", "-1", "0", "1", "2", "255", "256", "70000", "9223372036854775807"),
            List.of("", "\0", "\0a", "\1", "a", "a\0", "a\1", "ab", "abc", "b", "z", "é", "～", "😀"),
            Arrays.asList(null, "-1.0E300", "-1.5", "0.0", "0.25", "3.0", "1.0E300"),
            Arrays.asList(null, "", "a", "a\0", "ab", "b", "é"),
            List.of("0001-01-01", "1969-12-31", "1970-01-01", "2026-02-28"));

    private record Condition(int column, Filter.Op op, List<Integer> operands) {
        boolean matches(int[] row) {
            String value = VALUES.get(column).get(row[column]);
            if (value == null) {
                return op == Filter.Op.IS_NULL;
            }
            int order = operands.isEmpty() ? 0 : Integer.compare(row[column], operands.get(0));
            return switch (op) {
                case EQ, IN -> operands.contains(row[column]);
                case NE -> order != 0;
                case GT -> order > 0;
                case GTE -> order >= 0;
                case LT -> order < 0;
                case LTE -> order <= 0;
                case PREFIX -> value.startsWith(VALUES.get(column).get(operands.get(0)));
                case IS_NULL -> false;
                case NOT_NULL -> true;
            };
        }

        Filter filter() {
            return Filter.of(
                    SCHEMA,
                    column,
                    op,
                    operands.stream().map(VALUES.get(column)::get).toList());
        }
    }

    static LongStream seeds() {
        return Seeds.of(16);
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void selectsCountsAndDeletesAgreeWithBruteForce(long seed) {
        Random random = new Random(seed * 0x9E3779B97F4A7C15L);
        try (TestEngine db = new TestEngine()) {
            db.create(SCHEMA);
            for (int i = 0; i < INDEXES.size(); i++) {
                if ((seed >> i & 1) == 1) {
                    db.apply(new SchemaChange.CreateIndex("t", new Index("i" + i, INDEXES.get(i), false)));
                }
            }
            Table table = db.table("t");
            Map<List<Integer>, int[]> rows = new HashMap<>();
            for (int round = 0; round < 300; round++) {
                List<int[]> added = Stream.generate(() -> VALUES.stream()
                                .mapToInt(values -> random.nextInt(values.size()))
                                .toArray())
                        .limit(round % 10 == 0 ? 150 : 0)
                        .toList();
                added.forEach(row -> rows.put(List.of(row[0], row[1]), row));
                db.apply(TestEngine.insert(
                        table, OnConflict.REPLACE, added.stream().map(PlannerTest::values)));
                List<Condition> conditions = Stream.generate(() -> condition(random))
                        .limit(random.nextInt(4))
                        .toList();
                List<Filter> filters =
                        conditions.stream().map(Condition::filter).toList();
                List<int[]> matching = rows.values().stream()
                        .filter(row -> conditions.stream().allMatch(each -> each.matches(row)))
                        .toList();
                try (View view = db.engine.read()) {
                    assertThat(Planner.anyOrder(table, filters).count(view.pages()))
                            .as("count of %s", conditions)
                            .isEqualTo(matching.size());
                    selectAgrees(view, table, filters, matching, random);
                }
                if (round % 10 == 9) {
                    assertThat(db.apply(new RowChange.DeleteWhere(table.ref(), filters)))
                            .isEqualTo(new Outcome.Deleted(matching.size()));
                    rows.values().removeAll(matching);
                }
            }
        }
    }

    @Test
    void aLatePageCostsWhatTheFirstDoes() {
        try (TestEngine db = new TestEngine()) {
            db.apply(TestEngine.insert(
                    db.table("users"),
                    OnConflict.ERROR,
                    IntStream.range(0, 30_000).mapToObj(id -> new Object[] {id, "u" + id % 3, "e"})));
            db.apply(new SchemaChange.CreateIndex("users", new Index("by_name", List.of("username"), false)));
            try (View view = db.engine.read()) {
                for (int sort : new int[] {Schema.NO_COLUMN, 1}) {
                    Plan plan = Planner.select(view.pages(), view.table("users"), List.of(), sort, false);
                    RowScan all = plan.open(view.pages(), null);
                    IntStream.range(0, 29_000).forEach(row -> all.next());
                    long first = pagesTouched(db, plan.open(view.pages(), null));
                    assertThat(pagesTouched(db, plan.open(view.pages(), all.position())))
                            .isBetween(first - 2, first + 2);
                }
            }
        }
    }

    private static long pagesTouched(TestEngine db, RowScan scan) {
        LongSupplier touched =
                () -> db.engine.pageStats().cacheHits() + db.engine.pageStats().pageReads();
        long before = touched.getAsLong();
        IntStream.range(0, 10).forEach(row -> scan.next());
        return touched.getAsLong() - before;
    }

    private static void selectAgrees(
            View view, Table table, List<Filter> filters, List<int[]> matching, Random random) {
        List<Index> indexes = table.schema().indexes();
        int pick = random.nextInt(indexes.size() + 1);
        int sort = pick == indexes.size()
                ? Schema.NO_COLUMN
                : SCHEMA.position(indexes.get(pick).columns().get(0));
        int[] order = IntStream.range(0, indexes.size())
                .mapToObj(table.schema()::entryColumns)
                .filter(columns -> columns[0] == sort)
                .findFirst()
                .orElse(new int[] {0, 1});
        Comparator<int[]> ascending = Comparator.comparing(
                row -> IntStream.of(order).map(column -> row[column]).toArray(), Arrays::compare);
        boolean descending = random.nextBoolean();
        List<String> expected = matching.stream()
                .sorted(descending ? ascending.reversed() : ascending)
                .map(row -> TestEngine.text(TestEngine.row(SCHEMA, values(row))))
                .toList();
        List<String> found = new ArrayList<>();
        int limit = 1 + random.nextInt(30);
        for (String token = ""; token != null; ) {
            Plan plan = Planner.select(view.pages(), table, filters, sort, descending);
            RowScan scan = plan.open(view.pages(), token.isEmpty() ? null : plan.position(token));
            int count = 0;
            for (; count < limit && scan.next(); count++) {
                found.add(TestEngine.text(scan.row()));
            }
            token = count == limit ? plan.token(scan.position()) : null;
        }
        assertThat(found).isEqualTo(expected);
    }

    private static Condition condition(Random random) {
        int column = random.nextInt(VALUES.size());
        Filter.Op op =
                random.nextInt(3) == 0 ? Filter.Op.EQ : Filter.Op.values()[random.nextInt(Filter.Op.values().length)];
        op = op == Filter.Op.PREFIX && SCHEMA.column(column).type() != Type.TEXT ? Filter.Op.GTE : op;
        int count = op == Filter.Op.IN
                ? 1 + random.nextInt(4)
                : op == Filter.Op.IS_NULL || op == Filter.Op.NOT_NULL ? 0 : 1;
        return new Condition(
                column,
                op,
                random.ints(
                                count,
                                SCHEMA.column(column).nullable() ? 1 : 0,
                                VALUES.get(column).size())
                        .boxed()
                        .toList());
    }

    private static Object[] values(int[] row) {
        return IntStream.range(0, row.length)
                .mapToObj(column -> VALUES.get(column).get(row[column]))
                .toArray();
    }
}
