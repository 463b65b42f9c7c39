package dev.rowan.table;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.tree.Cursor;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * How one query finds its rows. A row's position is its key in the tree whose order the query follows, whichever tree
 * finds it, so a paging token stays good if a later page is planned differently.
 */
public final class Plan {
    private final Table table;
    private final List<Filter> filters;
    private final Access access;
    private final int orderIndex;
    private final boolean descending;
    private final @Nullable List<byte[]> gathered;
    private final boolean wholeRows;

    Plan(
            Table table,
            List<Filter> filters,
            Access access,
            int orderIndex,
            boolean descending,
            @Nullable List<byte[]> gathered,
            boolean wholeRows) {
        this.table = table;
        this.filters = filters;
        this.access = access;
        this.orderIndex = orderIndex;
        this.descending = descending;
        this.gathered = gathered;
        this.wholeRows = wholeRows;
    }

    static Plan walking(Table table, List<Filter> filters, Access access, int orderIndex, boolean descending) {
        return new Plan(table, filters, access, orderIndex, descending, null, false);
    }

    Plan withRows() {
        return new Plan(table, filters, access, orderIndex, descending, gathered, true);
    }

    /** "key", "index" or "scan". */
    public String using() {
        return access.index() != Access.TABLE ? "index" : access.score() > 0 ? "key" : "scan";
    }

    public @Nullable String indexName() {
        return access.index() == Access.TABLE
                ? null
                : table.schema().indexes().get(access.index()).name();
    }

    /** Roughly the memory that the plan holds. */
    public int heldBytes() {
        return gathered == null
                ? 0
                : gathered.stream().mapToInt(key -> key.length + 24).sum();
    }

    /** The rows after a position, or all of them. */
    public RowScan open(Pages pages, byte @Nullable [] after) {
        if (gathered != null) {
            Entries entries = new Entries.InList(gathered, after, descending);
            return new RowScan(pages, table, filters, entries, orderIndex, 0, true);
        }
        // An index walked for key order has its fixed columns before each position.
        ByteWriter lead = new ByteWriter();
        if (access.index() != orderIndex) {
            access.fixed()
                    .subList(0, table.schema().indexColumns[access.index()].length)
                    .forEach(lead::put);
        }
        Range window = after == null ? Range.ALL : Range.after(KeyCodec.concat(lead.toArray(), after), descending);
        Entries entries =
                new Entries.InTree(new Cursor(pages, access.tree(table)), access.ranges(), window, descending);
        return new RowScan(pages, table, filters, entries, access.index(), lead.size(), wholeRows || !isCovered());
    }

    public long count(Pages pages) {
        if (filters.isEmpty()) {
            return Catalog.totals(pages, table.tree()).stats().rows();
        }
        long count = 0;
        for (RowScan scan = open(pages, null); scan.next(); ) {
            count++;
        }
        return count;
    }

    /** The opaque form of a position. */
    public String token(byte[] position) {
        return PageToken.encode(identity(), position);
    }

    /** The position in a token, which must come from this same query. */
    public byte[] position(String token) {
        return PageToken.decode(identity(), token);
    }

    /** Whether the keys being walked hold every column that the filters test. */
    private boolean isCovered() {
        Schema schema = table.schema();
        int[] columns = access.index() == Access.TABLE ? schema.keyColumns : schema.entryColumns(access.index());
        return filters.stream().allMatch(filter -> Arrays.stream(columns).anyMatch(c -> c == filter.column()));
    }

    /** What decides the rows and their order; the order of the filters does not. */
    private byte[] identity() {
        ByteWriter out = new ByteWriter().putVarint(table.id()).putBoolean(descending);
        List<String> order = orderIndex == Access.TABLE
                ? List.of()
                : table.schema().indexes().get(orderIndex).columns();
        out.putList(order, (column, list) -> list.putText(column));
        Set<byte[]> encoded = new TreeSet<>(Arrays::compareUnsigned);
        for (Filter filter : filters) {
            ByteWriter one = new ByteWriter();
            filter.encode(one);
            encoded.add(one.toArray());
        }
        return out.putList(List.copyOf(encoded), (filter, list) -> list.put(filter))
                .toArray();
    }
}
