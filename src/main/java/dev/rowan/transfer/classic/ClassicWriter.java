package dev.rowan.transfer.classic;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Table;
import dev.rowan.table.Type;
import dev.rowan.transfer.Feed;
import dev.rowan.transfer.Format;
import dev.rowan.tree.Branch;
import dev.rowan.tree.Leaf;
import dev.rowan.tree.Node;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** A table's tree as a classic file, node for node: the root first, and the other pages in their order. */
public final class ClassicWriter implements Feed {
    private static final List<String> COLUMNS = List.of("id", "username", "email");
    private static final int MAX_USERNAME_BYTES = 32;
    private static final int MAX_EMAIL_BYTES = 255;

    private final Pages pages;
    private final ClassicLayout layout;
    private final int root;
    private final Row row;

    /** Every node but the root, ascending: its page over its parent's. */
    private final long[] nodes;

    private int next;

    /** Reads the whole tree, so that a table that does not fit is refused before the first byte. */
    public ClassicWriter(Pages pages, Table table, Format format) {
        this.pages = pages;
        this.layout = format == Format.COURSE ? ClassicLayout.COURSE : ClassicLayout.TUTORIAL;
        this.root = table.tree().root();
        this.row = new Row(table.schema());
        List<Column> columns = table.schema().columns();
        if (!columns.stream().map(Column::name).toList().equals(COLUMNS)
                || !columns.stream().map(Column::type).toList().equals(List.of(Type.INTEGER, Type.TEXT, Type.TEXT))
                || !table.schema().key().equals(List.of("id"))) {
            throw new Refusal(
                    Code.INVALID_SCHEMA,
                    "a classic file has exactly the columns id (an integer, the key), username and email (text), and "
                            + table.name() + " has others");
        }
        LongStream.Builder found = LongStream.builder();
        collect(Node.read(pages, root), 1, found);
        this.nodes = found.build().sorted().toArray();
    }

    public int heldBytes() {
        return nodes.length * Long.BYTES;
    }

    @Override
    public boolean writeNext(ByteWriter out) {
        Node node = Node.read(pages, next == 0 ? root : (int) (nodes[next - 1] >>> Integer.SIZE));
        byte[] page = new byte[ClassicLayout.PAGE_BYTES];
        page[ClassicLayout.TYPE] = node instanceof Leaf ? ClassicLayout.LEAF : ClassicLayout.INTERNAL;
        page[ClassicLayout.IS_ROOT] = (byte) (next == 0 ? 1 : 0);
        layout.put(page, ClassicLayout.PARENT, next == 0 ? 0 : renumbered((int) nodes[next - 1]));
        layout.put(page, ClassicLayout.COUNT, node.count());
        if (node instanceof Branch branch) {
            for (int i = 0; i <= branch.count(); i++) {
                layout.put(page, ClassicLayout.child(i, branch.count()), renumbered(branch.child(i)));
                if (i < branch.count()) {
                    layout.put(page, ClassicLayout.separator(i), id(branch, i));
                }
            }
        } else {
            writeLeaf((Leaf) node, page);
        }
        out.put(page);
        return next++ < nodes.length;
    }

    private void writeLeaf(Leaf leaf, byte[] page) {
        if (layout.linksLeaves && leaf.next() != Pages.NONE) {
            layout.put(page, ClassicLayout.LINK, renumbered(leaf.next()));
        }
        for (int i = 0; i < leaf.count(); i++) {
            row.decode(leaf.key(i), leaf.value(pages, i));
            layout.put(page, layout.cell(i), row.number(0));
            layout.put(page, layout.cell(i) + ClassicLayout.ID, row.number(0));
            System.arraycopy(row.array(1), row.offset(1), page, layout.cell(i) + ClassicLayout.USERNAME, row.length(1));
            System.arraycopy(row.array(2), row.offset(2), page, layout.email(i), row.length(2));
        }
    }

    private void collect(Node node, int depth, LongStream.Builder found) {
        int most = node instanceof Leaf ? ClassicLayout.MAX_CELLS : ClassicLayout.MAX_KEYS;
        if (node.count() > most) {
            throw new Refusal(
                    Code.INVALID_SCHEMA,
                    "page " + node.page() + " has " + node.count() + " keys, and a classic node holds " + most
                            + "; the table needs \"tree\": {\"maxLeafRows\": 13, \"maxInternalKeys\": 510}");
        }
        for (int i = 0; i < node.count(); i++) {
            if (id(node, i) >>> Integer.SIZE != 0) {
                throw row.schema().column(0).refuse("is " + id(node, i) + ", and a classic file holds 0 to 4294967295");
            }
            if (node instanceof Leaf leaf) {
                row.decode(leaf.key(i), leaf.value(pages, i));
                requireFits(1, MAX_USERNAME_BYTES);
                requireFits(2, MAX_EMAIL_BYTES);
            }
        }
        for (int i = 0; node instanceof Branch branch && i <= branch.count(); i++) {
            found.add((long) branch.child(i) << Integer.SIZE | branch.page());
            collect(branch.readChild(pages, i, depth), depth + 1, found);
        }
    }

    private void requireFits(int column, int maxBytes) {
        int length = row.length(column);
        String fault = row.isNull(column)
                ? "is null"
                : length > maxBytes
                        ? "is over " + maxBytes + " bytes"
                        : ClassicLayout.textEnd(row.array(column), row.offset(column), length)
                                        < row.offset(column) + length
                                ? "holds a NUL"
                                : null;
        if (fault != null) {
            throw row.schema()
                    .column(column)
                    .refuse(fault + " in the row with id " + row.number(0) + ", which a classic file cannot store");
        }
    }

    private long id(Node node, int index) {
        return row.decodeKey(node.key(index), new int[] {0}).number(0);
    }

    private int renumbered(int page) {
        // No node has page 0 as its parent, so the search stops just before the page's own entry.
        return page == root ? 0 : ~Arrays.binarySearch(nodes, (long) page << Integer.SIZE) + 1;
    }
}
