package dev.rowan.table;

import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.TreeCopy;
import dev.rowan.tree.TreeStats;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apiguardian.api.API;

/** Fills a file that has no tables yet with those of another, and with its system tree. */
@API(status = API.Status.INTERNAL)
public final class FileCopy {
    private final Pages source;
    private final Transaction target;
    private final Tables tables;
    private final Trees trees;

    FileCopy(Pages source, Transaction target, Tables tables, Trees trees) {
        this.source = source;
        this.target = target;
        this.tables = tables;
        this.trees = trees;
    }

    public void everyTree() {
        copy(table -> table.withTrees(
                table.trees().stream().map(tree -> trees.copy(source, tree)).toList()));
    }

    /** Reads no index: each is built anew from the rows. */
    public void rebuildingIndexes(Supplier<RowSorter> sorters) {
        copy(table -> new Table(
                table.id(),
                new SchemaDraft(table.schema()).withoutIndexes().build(),
                trees.copy(source, table.tree()),
                List.of()));
        Catalog.tables(source).forEach(table -> buildIndexes(tables, table, sorters));
    }

    /** Gives the namesake of another file's table that one's indexes. */
    static void buildIndexes(Tables tables, Table original, Supplier<RowSorter> sorters) {
        for (Index index : original.schema().indexes()) {
            try (RowSorter sorter = sorters.get()) {
                tables.createIndex(original.name(), index, sorter);
            }
            tables.finish();
        }
    }

    private void copy(UnaryOperator<Table> copier) {
        TreeCopy.copy(source, Catalog.SYSTEM, new TreeStats(), target, Catalog.SYSTEM);
        Cursor lastId = new Cursor(source, Catalog.TREE);
        if (lastId.find(Catalog.LAST_TABLE_ID)) {
            tables.put(Catalog.LAST_TABLE_ID, lastId.copyValue());
        }
        Catalog.tables(source).forEach(table -> tables.define(copier.apply(table)));
    }
}
