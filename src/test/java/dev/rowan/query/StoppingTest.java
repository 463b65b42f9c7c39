package dev.rowan.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.query.condition.Condition;
import dev.rowan.query.condition.Operator;
import dev.rowan.table.Row;
import dev.rowan.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Work that gives the reader nothing can be stopped, wherever it is done. Work that gives rows is left alone. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class StoppingTest {
    private static final int[] ID = {0};

    private final Market market = new Market();
    private final View view = market.db.engine.read();
    private final Table orders = view.table("orders");
    private final Table customers = view.table("customers");
    private final Effort stopped = allowing(0);

    /** For customers, who are fewer than a stride, while their orders are more. */
    private final Condition orderedNothing = Market.orders(view).some(Market.is(orders, "at", Operator.GT, 0));

    @AfterAll
    void close() {
        view.close();
        market.close();
    }

    @Test
    void rowsThatReachTheReaderAreNeverStopped() {
        Rows rows = all(orders, Page.NO_LIMIT).rows().get();

        assertThat(count(rows::next)).isEqualTo(Market.ORDERS);
    }

    @Test
    void aWalkAheadOfTheReaderIsStopped() {
        assertStops(() -> all(orders, 1_000).next(stopped));
        assertStops(() -> all(orders, 1_000).preview(stopped, (row, number) -> {}));
    }

    @Test
    void theSearchForAnAbridgedTokensPlaceIsStopped() {
        Select byNote = new Select(
                Joined.of(orders).with(view.reach(), "customer.note"), Condition.all(), List.of(new Sort(4, true)), ID);
        String token = byNote.run(view.pages(), null, 1, Effort.unlimited()).next(Effort.unlimited());

        assertStops(() -> byNote.position(token, view.pages(), stopped));
    }

    @Test
    void aWalkAheadCountsThePageAndKnowsWhetherAnotherFollows() {
        for (int limit : new int[] {3, Market.CUSTOMERS, Market.CUSTOMERS + 1}) {
            List<Long> numbers = new ArrayList<>();
            long count = all(customers, limit).preview(stopped, (row, number) -> numbers.add(number - row.number(0)));

            assertThat(count).isEqualTo(Math.min(limit, Market.CUSTOMERS));
            assertThat(numbers).hasSize((int) count).containsOnly(1L);
            assertThat(all(customers, limit).next(stopped) != null).isEqualTo(limit == 3);
        }
        assertThat(all(orders, Page.NO_LIMIT).next(stopped)).isNull();
    }

    @Test
    void theRelatedRowsThatAFilterExaminesCount() {
        Select select = new Select(customers, orderedNothing, List.of(), ID);

        assertStops(
                () -> select.run(view.pages(), null, 1, stopped).rows().get().next());
        assertStops(() -> Selection.of(orderedNothing).forEachKey(view.pages(), customers, allowing(1), key -> {}));
    }

    @Test
    void aWriteByFilterIsStoppedBetweenItsSteps() {
        assertStops(() -> Selection.of(Condition.all()).forEachKey(view.pages(), customers, stopped, key -> {}));
    }

    @Test
    void embeddedRowsAreNeverStoppedButManySmallSortsAre() {
        Row customer = TestEngine.row(customers.schema(), 1);
        Embed.Reader walking = embed(List.of()).reader(view.pages(), stopped);
        walking.aim(customer);
        for (int round = 0; round < 10; round++) {
            walking.open();
            assertThat(count(() -> walking.next(row -> {}))).isEqualTo(Market.ORDERS / Market.CUSTOMERS);
        }

        Embed.Reader sorting = embed(List.of(new Sort(2, false))).reader(view.pages(), stopped);
        sorting.aim(customer);
        assertStops(() -> IntStream.rangeClosed(0, Effort.STRIDE_ROWS).forEach(round -> sorting.open()));
    }

    private Page all(Table table, long limit) {
        return new Select(table, Condition.all(), List.of(), ID).run(view.pages(), null, limit, stopped);
    }

    private Embed embed(List<Sort> sorts) {
        return new Embed(Market.orders(view), Joined.of(orders), Condition.all(), sorts, Page.NO_LIMIT, ID, List.of());
    }

    private static long count(BooleanSupplier next) {
        return Stream.generate(next::getAsBoolean).takeWhile(found -> found).count();
    }

    private static void assertStops(Runnable work) {
        assertThatThrownBy(work::run).hasMessage("stopped");
    }

    private static Effort allowing(int strides) {
        AtomicInteger left = new AtomicInteger(strides);
        return new Effort(null, 1 << 20, new Effort.Supervisor() {
            @Override
            public void proceed() {
                if (left.getAndDecrement() <= 0) {
                    throw new IllegalStateException("stopped");
                }
            }
        });
    }
}
