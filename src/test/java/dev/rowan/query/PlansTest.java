package dev.rowan.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.page.Pages;
import dev.rowan.page.Space;
import dev.rowan.query.condition.Condition;
import dev.rowan.query.condition.Operator;
import dev.rowan.query.group.Grouping;
import dev.rowan.query.group.Measure;
import dev.rowan.table.Index;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.tree.Caps;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** On a table that is large enough for estimates, pieces and spills: what a plan says, reads and leaves behind. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PlansTest {
    private static final int ROWS = 70_000;
    private static final Schema SCHEMA = TestEngine.schema(
            "t",
            List.of("id"),
            Caps.NONE,
            "id:integer",
            "customer:integer",
            "at:integer",
            "paid:boolean",
            "x:float",
            "note:text");
    private static final int[] ID = {0};

    private final TestEngine db = new TestEngine();
    private View view;
    private Table table;

    @BeforeAll
    void fill() {
        db.apply(TestEngine.insert(
                db.create(SCHEMA),
                OnConflict.ERROR,
                IntStream.range(0, ROWS)
                        .mapToObj(id -> new Object[] {
                            id, id % 700, at(id), id % 10 > 0, x(id), (id % 2 == 0 ? "even n" : "odd n") + id
                        })));
        for (Index index : List.of(
                new Index("by_paid", List.of("paid"), false),
                new Index("by_customer", List.of("customer", "at"), false),
                new Index("words", List.of("note"), false, true))) {
            db.apply(new SchemaChange.CreateIndex("t", index));
        }
        view = db.engine.read();
        table = view.table("t");
    }

    @AfterAll
    void close() {
        view.close();
        db.close();
    }

    @Test
    void anIndexServesEqualityAndThenASortOrARange() {
        assertReads(
                is("customer", "7"), List.of(new Sort(2, true)), new Explanation("index", "by_customer", false), 40);
        assertReads(
                Condition.and(List.of(is("customer", "7"), test("at", Operator.LT, "7000"))),
                List.of(),
                new Explanation("index", "by_customer", true),
                40);
        assertReads(
                test("customer", Operator.IN, "7", "600"),
                List.of(),
                new Explanation("index", "by_customer", true),
                40);
        assertReads(
                new Condition.Or(List.of(is("id", "5"), test("id", Operator.GT, "69997"))),
                List.of(),
                new Explanation("key", null, false),
                10);
    }

    @Test
    void anIndexThatGivesOnlyTheFirstSortStillStopsEarly() {
        assertReads(
                Condition.all(),
                List.of(new Sort(1, false), new Sort(2, true)),
                new Explanation("index", "by_customer", true),
                40);
    }

    @Test
    void theTreesTellWhichIndexIsNarrowerAndWhenNoneHelps() {
        assertReads(
                Condition.and(List.of(is("paid", "true"), is("customer", "7"))),
                List.of(),
                new Explanation("index", "by_customer", true),
                400);
        assertReads(test("customer", Operator.GT, "0"), List.of(), new Explanation("scan", null, false), 5);
        Condition mostRows = Condition.and(List.of(is("paid", "true"), test("x", Operator.GT, "0")));
        assertThat(new Count(table, mostRows).explain(view.pages()).using()).isEqualTo("scan");
        assertThat(new Count(table, is("paid", "true")).explain(view.pages()).index())
                .isEqualTo("by_paid");
    }

    @Test
    void aSmallPageWalksTheTreeThatHasItsOrderAndAWholeReplySortsFewerRows() {
        Condition many = test("customer", Operator.LT, "400");
        List<Sort> byPaid = List.of(new Sort(3, false));
        Select select = new Select(table, many, byPaid, ID);
        assertThat(select.explain(view.pages(), 10)).isEqualTo(new Explanation("index", "by_paid", false));
        assertThat(select.explain(view.pages(), Page.NO_LIMIT)).isEqualTo(new Explanation("scan", null, true));

        Select few = new Select(table, test("customer", Operator.LT, "100"), byPaid, ID);
        assertThat(few.explain(view.pages(), 10)).isEqualTo(new Explanation("index", "by_customer", true));
    }

    @Test
    void theEstimateOfManyRangesGoesByASampleOfThem() {
        String[] customers = IntStream.range(0, 160).mapToObj(n -> "" + 4 * n).toArray(String[]::new);
        Planner planner = new Planner(view.pages(), Joined.of(table), test("customer", Operator.IN, customers));

        assertThat(planner.rows(planner.anyOrder(new BitSet()))).isBetween(14_000L, 18_000L);
    }

    @Test
    void twoListsSeekEachPairUnlessThePairsAreTooMany() {
        for (int length : new int[] {64, 65}) {
            String[] values =
                    IntStream.range(0, length).mapToObj(String::valueOf).toArray(String[]::new);
            Condition both =
                    Condition.and(List.of(test("customer", Operator.IN, values), test("at", Operator.IN, values)));

            assertThat(Access.narrowest(Access.all(table.schema(), both)).ranges())
                    .hasSize(length == 64 ? 4_096 : 65);
        }
    }

    @Test
    void aLentThreadTakesPiecesUnlessOtherQueriesWait() {
        for (boolean othersWait : new boolean[] {false, true}) {
            List<Long> visited = new ArrayList<>();
            Plan plan = new Planner(view.pages(), Joined.of(table), Condition.all()).anyOrder(new BitSet());
            Effort effort = new Effort(null, 1 << 20, new Effort.Supervisor() {
                @Override
                public boolean lend(Runnable work) {
                    work.run();
                    return true;
                }

                @Override
                public boolean othersWait() {
                    return othersWait;
                }
            });
            Sweep.run(plan, ROWS, new BitSet(), effort, () -> new Sweep.Visitor() {
                private long rows;

                @Override
                public void visit(Scan match) {
                    rows++;
                }

                @Override
                public void finish() {
                    visited.add(rows);
                }
            });

            assertThat(visited).isEqualTo(othersWait ? List.of(0L, 0L, 0L, (long) ROWS) : List.of((long) ROWS, 0L));
        }
    }

    @Test
    void aSearchReadsOnlyThePageThatItGives() {
        assertReads(search("even"), List.of(new Sort(0, true)), new Explanation("index", "words", false), 60);
        assertReads(search("odd n69999"), List.of(), new Explanation("index", "words", false), 60);
        // A start of more words than are merged.
        assertReads(search("n12"), List.of(), new Explanation("index", "words", true), 5_000);
        assertThat(new Count(table, search("n12")).run(view.pages(), Effort.unlimited()))
                .isEqualTo(1_111);
        assertThat(new Count(table, search("n12 odd")).run(view.pages(), Effort.unlimited()))
                .isEqualTo(555);
    }

    @Test
    void piecesOnSeveralThreadsAndSpillsGiveTheSameAnswers() {
        List<Long> byAt = IntStream.range(0, ROWS)
                .boxed()
                .sorted(Comparator.comparing(PlansTest::at))
                .map(Long::valueOf)
                .toList();
        BigDecimal sum =
                IntStream.range(0, ROWS).mapToObj(id -> new BigDecimal(x(id))).reduce(BigDecimal.ZERO, BigDecimal::add);
        Grouping totals = new Grouping(
                SCHEMA, List.of(new Measure(Measure.Kind.SUM, 4), new Measure(Measure.Kind.DISTINCT, 2)), Map.of());
        Lender lender = new Lender(Integer.MAX_VALUE);
        try (Effort effort = new Effort(db.engine.scratch(), 256 << 10, lender)) {
            assertThat(new Count(table, test("at", Operator.GTE, "10")).run(view.pages(), effort))
                    .isEqualTo(ROWS - 10);
            Select select = new Select(table, Condition.all(), List.of(new Sort(2, false)), ID);
            assertThat(ids(select.run(view.pages(), null, 20, effort))).isEqualTo(byAt.subList(0, 20));
            assertThat(scratchFiles()).as("a page keeps only its top rows").isZero();
            assertThat(ids(select.run(view.pages(), null, Page.NO_LIMIT, effort)))
                    .isEqualTo(byAt);
            assertThat(scratchFiles())
                    .as("only the sorted results wait for their reader")
                    .isOne();
            Rows groups = new Aggregate(Joined.of(table), Condition.all(), totals, Condition.all(), List.of())
                    .run(view.pages(), null, 1, effort)
                    .rows()
                    .get();
            assertThat(groups.next()).isTrue();
            String[] results = TestEngine.text(groups.row()).split("\\|");
            assertThat(List.of(results[0], results[2])).containsOnly(String.valueOf(ROWS));
            assertThat(Double.parseDouble(results[1])).isEqualTo(Double.parseDouble(sum.toString()));
        }
        assertThat(lender.lent).hasPositiveValue();
        assertThat(scratchFiles()).isZero();
    }

    @Test
    void rareMatchesAreFoundAheadAndStillComeInKeyOrder() {
        // The second is rare at both ends, and then too common in the middle for its keys to be kept.
        for (int common : new int[] {0, 9_000}) {
            Condition condition = new Condition.Or(List.of(
                    test("at", Operator.LT, "300"),
                    Condition.and(List.of(
                            test("id", Operator.GTE, "30000"),
                            test("id", Operator.LT, String.valueOf(30_000 + common))))));
            List<Long> expected = new ArrayList<>(IntStream.range(0, ROWS)
                    .filter(id -> at(id) < 300 || (id >= 30_000 && id < 30_000 + common))
                    .mapToObj(Long::valueOf)
                    .toList());
            for (boolean descending : new boolean[] {false, true}) {
                Lender lender = new Lender(Integer.MAX_VALUE);
                Select select = new Select(table, condition, List.of(new Sort(0, descending)), ID);
                assertThat(ids(select.run(view.pages(), null, Page.NO_LIMIT, new Effort(null, 1 << 20, lender))))
                        .isEqualTo(expected);
                assertThat(lender.lent).hasPositiveValue();
                Collections.reverse(expected);
            }
        }
    }

    @Test
    void aScanLargerThanTheCacheLeavesOthersPagesInIt() {
        try (TestEngine small = new TestEngine(new SimulatedDisk(0), TestEngine.settings(4096, 512 << 10))) {
            small.apply(TestEngine.insert(
                    small.create(SCHEMA),
                    OnConflict.ERROR,
                    IntStream.range(0, ROWS).mapToObj(id -> new Object[] {id, 0, at(id), true, 0, "a note"})));
            try (View read = small.engine.read()) {
                Count one = new Count(read.table("t"), Condition.and(List.of(is("id", "20000"), is("paid", "true"))));
                one.run(read.pages(), Effort.unlimited());
                assertThat(new Count(read.table("t"), test("at", Operator.GTE, "10"))
                                .run(read.pages(), Effort.unlimited()))
                        .isEqualTo(ROWS - 10);
                long readsBefore = small.engine.pageStats().pageReads();
                assertThat(one.run(read.pages(), Effort.unlimited())).isOne();
                assertThat(small.engine.pageStats().pageReads()).isEqualTo(readsBefore);
            }
        }
    }

    @Test
    void workThatFindsNothingIsStoppedInItsFirstStrides() {
        for (Condition nothing : List.of(test("x", Operator.GT, "1e300"), search("even odd"))) {
            Counted pages = new Counted(view.pages(), new AtomicInteger());
            Rows rows = new Select(table, nothing, List.of(), ID)
                    .run(pages, null, 1, new Effort(null, 1 << 20, new Lender(0)))
                    .rows()
                    .get();

            assertThatThrownBy(rows::next).hasMessage("stopped");
            assertThat(pages.reads).hasValueLessThan(60);
        }
    }

    @Test
    void aSweepSaysThatItIsHeavyBeforeItBegins() {
        Effort light = new Effort(null, 1 << 20, new Effort.Supervisor() {
            @Override
            public void proceedHeavily() {
                throw new IllegalStateException("heavy");
            }
        });
        Condition unindexed = test("at", Operator.LT, "5");

        assertThatThrownBy(() -> new Count(table, unindexed).run(view.pages(), light))
                .hasMessage("heavy");
        assertThat(new Count(table, is("customer", "7")).run(view.pages(), light))
                .isEqualTo(100);
    }

    @Test
    void aStoppedQueryLeavesNoFile() {
        Grouping notes = new Grouping(SCHEMA, List.of(new Measure(Measure.Kind.GROUP, 5)), Map.of());
        Aggregate aggregate = new Aggregate(Joined.of(table), Condition.all(), notes, Condition.all(), List.of());
        try (Effort effort = new Effort(db.engine.scratch(), 256 << 10, new Lender(100))) {
            assertThatThrownBy(() -> aggregate.run(view.pages(), null, 5, effort))
                    .hasMessage("stopped");
            assertThat(scratchFiles()).isPositive();
        }
        assertThat(scratchFiles()).isZero();
    }

    /** The first ten rows are those that a table without indexes gives, and take no more than so many page reads. */
    private void assertReads(Condition condition, List<Sort> sorts, Explanation explanation, int mostReads) {
        Select select =
                new Select(table, condition, sorts, IntStream.range(0, 6).toArray());
        assertThat(select.explain(view.pages(), 10)).isEqualTo(explanation);
        Counted pages = new Counted(view.pages(), new AtomicInteger());
        Page page = select.run(pages, null, 10, Effort.unlimited());
        Table bare = new Table(table.id(), SCHEMA, table.tree(), List.of());
        assertThat(ids(page))
                .isNotEmpty()
                .isEqualTo(ids(new Select(bare, condition, sorts, ID).run(view.pages(), null, 10, Effort.unlimited())));
        // Planning takes a few descents.
        assertThat(pages.reads).hasValueLessThan(mostReads + 40);
    }

    private long scratchFiles() {
        return db.disk.list().stream().filter(name -> name.contains("scratch")).count();
    }

    private static List<Long> ids(Page page) {
        List<Long> ids = new ArrayList<>();
        for (Rows rows = page.rows().get(); ids.size() < page.limit() && rows.next(); ) {
            ids.add(rows.row().number(0));
        }
        return ids;
    }

    private static Condition is(String column, String value) {
        return test(column, Operator.EQ, value);
    }

    private static Condition test(String column, Operator operator, String... values) {
        return Condition.test(SCHEMA, SCHEMA.position(column), operator, List.of(values));
    }

    private static Condition search(String words) {
        return Condition.search(List.of(5), words);
    }

    /** A permutation of the ids. */
    private static int at(int id) {
        return id * 7_919 % ROWS;
    }

    /** Over sixty orders of magnitude, and of both signs. */
    private static double x(int id) {
        return Math.scalb(Math.sin(id), id % 200 - 100);
    }

    private record Counted(Pages pages, AtomicInteger reads) implements Pages {
        @Override
        public byte[] read(int page) {
            reads.incrementAndGet();
            return pages.read(page);
        }

        @Override
        public int pageBytes() {
            return pages.pageBytes();
        }

        @Override
        public Space space() {
            return pages.space();
        }
    }

    /** Lends a thread whenever it is asked, and stops the query after so many strides. */
    private static final class Lender implements Effort.Supervisor {
        final AtomicInteger lent = new AtomicInteger();
        private int strides;

        Lender(int strides) {
            this.strides = strides;
        }

        @Override
        public void proceed() {
            if (--strides < 0) {
                throw new IllegalStateException("stopped");
            }
        }

        @Override
        public boolean lend(Runnable work) {
            lent.incrementAndGet();
            new Thread(work).start();
            return true;
        }
    }
}
