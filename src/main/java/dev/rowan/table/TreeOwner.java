package dev.rowan.table;

import static java.util.Objects.requireNonNull;

import dev.rowan.page.PageKind;
import dev.rowan.page.Pages;
import dev.rowan.tree.Node;
import dev.rowan.tree.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A tree with what its keys mean, for those who look inside it.
 *
 * @param table null for the catalog and the system tree, whose keys are plain bytes
 * @param index null for a table's own tree
 */
public record TreeOwner(
        Tree tree, @Nullable Table table, @Nullable String index) {
    public static TreeOwner of(Table table, @Nullable String index) {
        Tree tree = index == null
                ? table.tree()
                : table.indexTrees().get(table.schema().indexNumber(index));
        return new TreeOwner(tree, table, index);
    }

    /** The tree that a page is a node of, or null. Costs one descent in each tree. */
    public static @Nullable TreeOwner find(Pages pages, int page) {
        List<TreeOwner> fixed =
                List.of(new TreeOwner(Catalog.TREE, null, null), new TreeOwner(Catalog.SYSTEM, null, null));
        for (TreeOwner owner : fixed) {
            if (owner.depthOf(pages, page) > 0) {
                return owner;
            }
        }
        for (Table table : Catalog.tables(pages)) {
            List<TreeOwner> owners = new ArrayList<>(List.of(of(table, null)));
            table.schema().indexes().forEach(index -> owners.add(of(table, index.name())));
            for (TreeOwner owner : owners) {
                if (owner.depthOf(pages, page) > 0) {
                    return owner;
                }
            }
        }
        return null;
    }

    /** 1 for the root, and 0 if the page is not one of this tree's nodes. */
    public int depthOf(Pages pages, int page) {
        if (page == tree.root()) {
            return 1;
        }
        if (page <= 0 || page >= pages.space().pages()) {
            return 0;
        }
        PageKind kind = PageKind.of(pages.read(page));
        if (kind != PageKind.LEAF && kind != PageKind.INTERNAL) {
            return 0;
        }
        // Nodes have no parent pointers, but the way to a node's own key leads through it.
        Node node = Node.read(pages, page);
        return node.count() == 0 ? 0 : tree.path(pages, node.key(0)).indexOf(page) + 1;
    }

    /** An empty row to decode the tree's keys into. Only for a table's trees. */
    public Row keyRow() {
        Schema schema = requireNonNull(table).schema();
        if (!isSearch()) {
            return new Row(schema);
        }
        // A word is no column of the table.
        List<Column> parts = new ArrayList<>(List.of(Column.of("word", Type.TEXT, false)));
        for (int column : schema.keyColumns) {
            parts.add(schema.column(column).alike("key " + parts.size(), false));
        }
        return new Row(new Schema(schema.name(), parts, List.of("word"), schema.caps(), List.of()));
    }

    /** The columns of {@link #keyRow} that the tree's keys consist of. Only for a table's trees. */
    public int[] keyColumns() {
        Schema schema = requireNonNull(table).schema();
        if (isSearch()) {
            return IntStream.rangeClosed(0, schema.keyColumns.length).toArray();
        }
        return index == null ? schema.keyColumns() : schema.entryColumns(schema.indexNumber(index));
    }

    private boolean isSearch() {
        Schema schema = requireNonNull(table).schema();
        return index != null && schema.indexes().get(schema.indexNumber(index)).search();
    }
}
