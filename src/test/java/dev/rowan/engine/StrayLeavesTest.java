package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.SimulatedDisk;
import dev.rowan.page.DataFile;
import dev.rowan.page.PageLimits;
import dev.rowan.query.condition.Condition;
import dev.rowan.query.condition.Operator;
import dev.rowan.table.Index;
import dev.rowan.table.Losses;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.tree.Caps;
import dev.rowan.tree.Tree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A salvage after damage that cuts sound leaves off from their root and from each other. */
class StrayLeavesTest {
    private static final int PAGE_BYTES = 512;
    private static final Settings SETTINGS = new Settings(
            PAGE_BYTES, PageLimits.ofCache(8 << 20), 1 << 30, 600_000, 64 << 10, 16, Runnable::run, Observer.NONE);
    private static final int ROWS = 90;

    private final SimulatedDisk disk = new SimulatedDisk(0);
    private final SteppedEngine engine = new SteppedEngine(disk, SETTINGS);
    private final List<String> lost = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(strings = {"id:integer", "id:text"})
    void theRootsOfATableAndOfItsIndexCostNoRow(String key) {
        Table table = fill("t", key, "body:text?");

        assertThat(salvage(table.trees().stream().map(Tree::root).toList())).isEqualTo(all());
        assertThat(lost).isEmpty();
    }

    @Test
    void withoutItsRootATableLosesOnlyTheRowsOfItsDamagedLeaves() {
        Table table = fill("t", "id:integer", "body:text");
        List<String> expected = all();
        List<Integer> damaged = new ArrayList<>(List.of(table.tree().root()));
        for (int id : new int[] {100, 130, 160}) {
            damaged.add(leafOf(table, id));
        }
        expected.removeIf(row -> damaged.contains(leafOf(table, Integer.parseInt(row.split("\\|")[0]))));

        assertThat(salvage(damaged)).hasSizeGreaterThan(ROWS - 13).isEqualTo(expected);
        assertThat(lost).hasSize(3).first().asString().startsWith("table t: the rows before id ");
    }

    @Test
    void twoTablesWithoutRootsAreToldApartIfTheRowsOfOneFitOnlyIt() {
        Table first = fill("a", "id:integer", "body:text");
        Table second = fill("b", "id:integer", "body:text", "more:text?");

        assertThat(salvage(List.of(first.tree().root(), second.tree().root()))).isEqualTo(all());
    }

    @Test
    void aLeafThatTwoTablesCouldOwnGoesToNeither() {
        Table first = fill("a", "id:integer", "body:text");
        Table second = fill("b", "id:integer", "body:text");

        assertThat(salvage(List.of(first.tree().root(), second.tree().root()))).isEmpty();
        assertThat(lost).containsExactly("table a: every row", "table b: every row");
        assertThat(salvage(List.of(first.tree().root(), leafOf(second, 130))))
                .as("the other knows its leaves")
                .containsAll(all().subList(0, ROWS));
        List<Integer> path = pathTo(second, 130);
        assertThat(salvage(List.of(first.tree().root(), path.get(path.size() - 2), leafOf(second, 130))))
                .as("the other's gap is narrow, and links lead past it")
                .containsAll(all().subList(0, ROWS));
    }

    @Test
    void noTypeMistakesAnotherTablesLeavesForItsOwn() {
        List<Integer> roots = new ArrayList<>();
        for (String key : List.of("integer", "float", "text")) {
            for (String body : List.of("integer", "float", "text", "float?")) {
                fill("t" + roots.size(), "id:" + key, "body:" + body).trees().forEach(tree -> roots.add(tree.root()));
            }
        }

        fill("wide", "id:integer", "body:text", "more:text").trees().forEach(tree -> roots.add(tree.root()));

        assertThat(salvage(roots))
                .isSubsetOf(all())
                .filteredOn(row -> row.endsWith("wide"))
                .hasSize(ROWS);
    }

    /** With deleted rows in free pages, and a dropped table of the same shape that still has its pages. */
    @Test
    void whateverStretchOfPagesIsDamagedNoRowIsWrong() {
        Table table = fill("t", "id:integer", "body:text");
        fill("dropped", "id:integer", "body:text");
        apply(RowChange.delete(table.ref(), Condition.test(table.schema(), 0, Operator.GT, List.of("140"))));
        apply(new SchemaChange.DropTable("dropped"));
        List<String> alive = all();

        for (int first = 1; first < disk.contents(DataFile.NAME).length / PAGE_BYTES - 3; first++) {
            List<String> saved = salvage(List.of(table.tree().root(), first, first + 1, first + 2));

            assertThat(alive).as("from page %d", first).containsAll(saved);
            assertThat(saved.equals(alive) || !lost.isEmpty())
                    .as("from page %d", first)
                    .isTrue();
        }
    }

    private Table fill(String name, String... columns) {
        Schema schema = TestEngine.schema(name, List.of("id"), new Caps(4, 4), columns)
                .withIndex(new Index("by_body", List.of("body"), false));
        apply(new SchemaChange.CreateTable(schema));
        try (View view = engine.read()) {
            apply(TestEngine.insert(
                    view.table(name),
                    OnConflict.ERROR,
                    IntStream.range(100, 100 + ROWS)
                            .mapToObj(id -> Arrays.copyOf(
                                    new Object[] {id, id + 1_000 * name.hashCode(), "more"}, columns.length))));
            return view.table(name);
        }
    }

    private void apply(Command command) {
        assertThat(engine.submit(command).join()).isNotInstanceOf(Outcome.Refused.class);
        engine.stopWriting();
    }

    private int leafOf(Table table, int id) {
        List<Integer> path = pathTo(table, id);
        return path.get(path.size() - 1);
    }

    private List<Integer> pathTo(Table table, int id) {
        try (View view = engine.read()) {
            return table.tree()
                    .path(view.pages(), TestEngine.row(table.schema(), id).key());
        }
    }

    /** Returns the rows of every table that it saves. */
    private List<String> salvage(List<Integer> pages) {
        SimulatedDisk damaged = disk.afterKill();
        pages.stream().distinct().forEach(page -> damaged.flipBit(DataFile.NAME, (long) page * PAGE_BYTES + 300));
        SimulatedDisk target = new SimulatedDisk(1);
        lost.clear();
        Salvage.run(
                damaged,
                visitor -> {},
                target,
                () -> new SimulatedDisk(2),
                SETTINGS,
                new Losses(lost::add, note -> {}));
        try (SteppedEngine saved = new SteppedEngine(target, SETTINGS);
                View view = saved.read()) {
            assertThat(view.check()).isEmpty();
            return rows(view);
        }
    }

    private List<String> all() {
        try (View view = engine.read()) {
            return rows(view);
        }
    }

    private static List<String> rows(View view) {
        return view.tables()
                .flatMap(table -> TestEngine.rows(view, table.name()).stream().map(row -> row + " in " + table.name()))
                .collect(Collectors.toList());
    }
}
