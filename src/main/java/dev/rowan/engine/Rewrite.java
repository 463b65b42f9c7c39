package dev.rowan.engine;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.Scratch;
import dev.rowan.page.Header;
import dev.rowan.page.Pager;
import dev.rowan.page.Snapshot;
import dev.rowan.table.Catalog;
import dev.rowan.table.Checker;
import dev.rowan.table.RowSorter;
import dev.rowan.table.Tables;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a database anew into an empty file, without its free pages and without what can be rebuilt but is damaged. */
final class Rewrite {
    private static final Logger LOG = LoggerFactory.getLogger(Rewrite.class);

    private final Snapshot source;
    private final List<String> problems;

    /** Checks all of the source, and refuses one whose rows are damaged, in words that start with the complaint. */
    Rewrite(Snapshot source, String complaint) {
        this.source = new Catalog().asReadersSee(source);
        this.problems = Checker.run(source);
        List<String> fatal = problems.isEmpty() ? problems : Checker.runOnRows(source);
        if (!fatal.isEmpty()) {
            throw new CannotOpenException(complaint + ": " + fatal.get(0));
        }
    }

    boolean repairs() {
        return !problems.isEmpty();
    }

    /** What jobs have not committed is left out. */
    void to(DiskFile file, Header header, Scratch scratch, Settings settings) {
        Pager.build(file, header, settings.pages(), scratch, transaction -> {
            Catalog.create(transaction);
            Tables tables = new Tables(transaction, new Catalog(), reshape -> {});
            if (repairs()) {
                tables.copyFrom(source).rebuildingIndexes(() -> new RowSorter(scratch, settings.sortBytes()));
            } else {
                tables.copyAll(source);
            }
        });
        if (repairs()) {
            LOG.warn("No row is lost; the indexes and the free list were rebuilt, because of {}", problems.get(0));
        }
    }
}
