package dev.rowan.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.engine.RowChange;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.query.condition.Condition;
import dev.rowan.query.condition.Operator;
import dev.rowan.table.Code;
import dev.rowan.table.Index;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Refusal;
import dev.rowan.table.Table;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** How related rows are reached and let go of. {@link DifferentialJoinsTest} has the answers. */
class JoinsTest {
    private final Market market = new Market();
    private final View view = market.db.engine.read();
    private final Table orders = view.table("orders");
    private final Table customers = view.table("customers");

    @AfterEach
    void close() {
        view.close();
        market.close();
    }

    @Test
    void fewRelatedRowsLeadUnlessTheyHaveRelationsOfTheirOwn() {
        Count norwegian = new Count(orders, Market.from(view, "NO"));
        Count nested =
                new Count(orders, Market.customer(view).some(Market.orders(view).some(Condition.all())));
        Count narrower = new Count(
                orders, Condition.and(List.of(norwegian.condition(), Market.is(orders, "id", Operator.LT, 100))));

        assertThat(norwegian.explain(view.pages()).index()).isEqualTo("_ref_customer");
        assertThat(lines(norwegian.explain(view.pages()).relations())).containsExactly("customer filter leads");
        assertThat(norwegian.run(view.pages(), Effort.unlimited())).isEqualTo(Market.ORDERS / Market.CUSTOMERS);
        assertThat(lines(nested.explain(view.pages()).relations()))
                .containsExactly("customer filter", "customer.orders filter");
        assertThat(lines(narrower.explain(view.pages()).relations())).containsExactly("customer filter");
    }

    @Test
    void ofTwoRelatedFiltersOnlyTheNarrowerLeads() {
        Condition.Related few = Market.from(view, "NO");
        Condition.Related many = Market.from(view, "CL");

        assertThat(lines(new Count(orders, Condition.and(List.of(many, few)))
                        .explain(view.pages())
                        .relations()))
                .containsExactly("customer filter", "customer filter leads");
    }

    @Test
    void aRelationTakesTheIndexThatItsFilterNarrowsAndElseTheFirst() {
        market.db.apply(new SchemaChange.CreateIndex("orders", new Index("a", List.of("customer_id", "at,id"), false)));
        market.db.apply(new SchemaChange.CreateIndex("orders", new Index("b", List.of("customer_id", "at"), false)));
        try (View indexed = market.db.engine.read()) {
            Hop hop = Market.orders(indexed);
            Function<Condition, String> index = where -> Join.of(indexed.pages(), hop.some(where))
                    .explain(indexed.pages(), "filter", false)
                    .get(0)
                    .plan()
                    .index();

            assertThat(index.apply(Market.is(hop.table(), "at", Operator.LT, 0)))
                    .isEqualTo("b");
            assertThat(index.apply(Condition.all())).isNotEqualTo("b");
        }
    }

    @Test
    void whatAnEmbedSortsByIsExplainedAsASort() {
        Joined target = Joined.of(orders).with(view.reach(), "customer.country");
        List<Sort> sorts = List.of(new Sort(target.position("customer.country"), false));
        Embed sorted = new Embed(Market.orders(view), target, Condition.all(), sorts, 1, new int[] {0}, List.of());
        Embed outer = new Embed(
                Market.customer(view),
                Joined.of(customers),
                Condition.all(),
                List.of(),
                1,
                new int[0],
                List.of(sorted));

        assertThat(lines(Embed.explain(view.pages(), List.of(outer))))
                .containsExactly("customer embed", "customer.orders embed", "customer.orders.customer sort");
        assertThat(Embed.heldBytes(List.of(outer)) - Embed.heldBytes(List.of(sorted)))
                .as("an embed that walks, beside one that sorts")
                .isBetween(1, Embed.heldBytes(List.of(sorted)) / 10);
    }

    @Test
    void aListOfNamesIsSplitUnlessItIsOneColumns() {
        Function<String, List<String>> paths = list -> Joined.of(orders).withAll(view.reach(), list).paths().stream()
                .map(Joined.Path::name)
                .toList();

        assertThat(paths.apply("at,customer.country")).containsExactly("customer.country");
        assertThat(paths.apply("customer.note,customer.id")).containsExactly("customer.note", "customer.id");
        assertThat(paths.apply("customer.city,state")).containsExactly("customer.city,state");
    }

    @Test
    void aReferredColumnIsNullWithoutItsRowAndALargeOneIsLetGoOfAndFoundAgain() {
        Joined source = Joined.of(orders).with(view.reach(), "customer.note");
        int note = source.position("customer.note");
        BitSet wanted = Scan.columns(new int[] {note});
        Condition chosen = Condition.test(orders.schema(), 0, Operator.IN, List.of("7", "57", "59", "60"));
        Plan plan = new Planner(view.pages(), source, chosen).anyOrder(wanted);
        Effort.Pace pace = Effort.unlimited().pace();
        Scan scan = plan.scan(wanted).open(view.pages(), plan.entries(Range.ALL, false, pace));

        List<String> seen = new ArrayList<>();
        while (scan.next(pace)) {
            seen.add((scan.row().isNull(note) ? "null" : scan.row().length(note)) + (scan.release() ? " let go" : ""));
        }

        assertThat(seen).containsExactly("10000 let go", "10000 let go", "0", "null");
    }

    @Test
    void aWalkSeesTheRelatedRowsAsTheyAreAtEachStep() {
        Walk walk = new Walk(orders, Market.from(view, "NO"));
        List<byte[]> before = new ArrayList<>();
        List<byte[]> after = new ArrayList<>();
        walk.step(view.pages(), null, 8, before::add);

        market.db.apply(new RowChange.Write(TestEngine.put(customers, 7, "PE", "", "x")));
        try (View later = market.db.engine.read()) {
            walk.step(later.pages(), null, 8, after::add);
        }

        assertThat(before).hasSize(1);
        assertThat(after).isEmpty();
    }

    @Test
    void anEmbedThatSortsKeepsTheFilesOfOneRowOnly() {
        market.db.apply(TestEngine.insert(
                orders, OnConflict.ERROR, IntStream.range(0, 8_000).mapToObj(n -> new Object[] {-1 - n, 1, n, 0})));
        try (View later = market.db.engine.read();
                Effort effort = new Effort(market.db.engine.scratch(), 1 << 20, new Effort.Supervisor() {})) {
            Embed.Reader reader = new Embed(
                            Market.orders(later),
                            Joined.of(later.table("orders")),
                            Condition.all(),
                            List.of(new Sort(2, false)),
                            Page.NO_LIMIT,
                            new int[] {0, 1, 2},
                            List.of())
                    .reader(later.pages(), effort);
            List<String> ended = new ArrayList<>();
            effort.atEnd(() -> ended.add("the query"));
            reader.aim(TestEngine.row(customers.schema(), 1));

            reader.open();
            reader.open();

            assertThat(market.db.disk.list())
                    .filteredOn(name -> name.contains("scratch"))
                    .hasSize(1);
            assertThat(ended).isEmpty();
        }
    }

    @Test
    void aMisspeltRelationIsToldOnlyOfThoseThatItsCallerMayFollow() {
        Reach closed = new Reach(view::relations, table -> {
            throw new Refusal(Code.FORBIDDEN, "closed");
        });

        assertThatThrownBy(() -> view.reach().follow(orders.schema(), "custmer"))
                .hasMessageContaining("it has customer");
        assertThatThrownBy(() -> closed.follow(orders.schema(), "custmer")).hasMessageNotContaining("customer");
    }

    private static List<String> lines(List<Explanation.Relation> relations) {
        return relations.stream()
                .map(line -> line.path() + " " + line.purpose() + (line.leads() ? " leads" : ""))
                .toList();
    }
}
