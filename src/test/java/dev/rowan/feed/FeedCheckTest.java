package dev.rowan.feed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.Scratch;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.TestEngine;
import dev.rowan.page.DataFile;
import dev.rowan.page.Header;
import dev.rowan.page.PageLimits;
import dev.rowan.page.Pager;
import dev.rowan.table.Catalog;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Row;
import dev.rowan.table.Table;
import dev.rowan.table.Tables;
import dev.rowan.tree.TreeWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class FeedCheckTest {
    private static final byte[] ENTRY = Keys.ENTRY.of(1, 2);

    @Test
    void aSoundFeedHasNoProblem() {
        assertThat(problemsAfter(tree -> {})).isEmpty();
    }

    @Test
    void findsEachKindOfFault() {
        byte[] cutShort = new Entry(Entry.Kind.ROWS, 0, 0, Draft.NONE, new byte[] {0, 9}).encode();

        assertFinds("not as its setting says", tree -> tree.delete(Keys.RECORDING.of(1)));
        assertFinds(
                "of no table",
                tree -> tree.put(Keys.RECORDING.of(7), Recording.begun(1, 1).encode()));
        assertFinds("from the future", tree -> tree.delete(Keys.CLOCK.of()));
        assertFinds("exactly one owner", tree -> tree.delete(ENTRY));
        assertFinds("is invalid", tree -> tree.put(ENTRY, cutShort));
    }

    private static void assertFinds(String fault, Consumer<TreeWriter> tampering) {
        assertThat(problemsAfter(tampering))
                .anySatisfy(
                        problem -> assertThat(problem).startsWith("I12 changes").contains(fault));
    }

    /** One transaction creates a table, and a second writes a row that is large enough for a piece. */
    private static List<String> problemsAfter(Consumer<TreeWriter> tampering) {
        SimulatedDisk disk = new SimulatedDisk(0);
        Header header = Header.initial(4096, UUID.randomUUID(), 1, false);
        List<String> problems = new ArrayList<>();
        Pager.build(disk.create(DataFile.NAME), header, PageLimits.ofCache(1 << 20), new Scratch(disk), transaction -> {
            Catalog.create(transaction);
            Tables tables = new Tables(transaction, new Catalog(), reshape -> {});
            Recorder creation = new Recorder(transaction, () -> 0);
            tables.recordTo(creation);
            Table table = tables.create(Feeds.schema("t", 60L));
            creation.finish();

            Recorder insertion = new Recorder(transaction, () -> 0);
            tables.recordTo(insertion);
            Row row = TestEngine.row(table.schema(), 1, 1, "x".repeat(Recorder.PIECE_BYTES));
            tables.writer(table.ref()).insert(row.key(), row.value(), OnConflict.ERROR);
            tables.finish();
            insertion.finish();

            tampering.accept(Tables.untracked(transaction, Catalog.SYSTEM));
            problems.addAll(FeedCheck.run(transaction));
        });
        return problems;
    }
}
