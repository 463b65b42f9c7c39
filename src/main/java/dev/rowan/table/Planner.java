package dev.rowan.table;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.query.Condition;
import dev.rowan.query.Walk;
import dev.rowan.tree.Cursor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses how to find the rows that some filters match. The filters are applied to every row found in any case.
 *
 * @deprecated the work is moving to {@code dev.rowan.query}
 */
@Deprecated
public final class Planner {
    /** How much a select may gather from one tree to sort into another's order. */
    private static final int MAX_GATHERED_KEYS = 32_768;

    private static final int MAX_GATHERED_BYTES = 1 << 20;

    private Planner() {}

    /** For counts and deletes: the narrowest tree, in its own order, giving only the columns that the filters need. */
    public static Plan anyOrder(Table table, List<Filter> filters) {
        Access best = narrowest(accesses(table, filters).stream());
        return Plan.walking(table, filters, best, best.index(), false);
    }

    /** For selects: in key order, or in the order of the key or index that starts with the sort column. */
    public static Plan select(Pages pages, Table table, List<Filter> filters, int sortColumn, boolean descending) {
        Schema schema = table.schema();
        List<Access> accesses = accesses(table, filters);
        Access order = sortColumn == Schema.NO_COLUMN ? accesses.get(0) : startingWith(sortColumn, schema, accesses);
        // An index whose columns are all fixed lists those rows in key order.
        Access ordered = order.index() != Access.TABLE
                ? order
                : narrowest(accesses.stream()
                        .filter(access -> access.index() == Access.TABLE
                                || access.fixed().size() >= schema.indexColumns[access.index()].length));
        Access narrowest = narrowest(accesses.stream());
        List<byte[]> gathered = narrowest.score() > ordered.score() ? gather(pages, table, narrowest, order) : null;
        return gathered == null
                ? Plan.walking(table, filters, ordered, order.index(), descending)
                        .withRows()
                : new Plan(table, filters, narrowest, order.index(), descending, gathered, true);
    }

    static long delete(Pages pages, TableWriter writer, List<Filter> filters) {
        return Walk.delete(pages, writer, Condition.of(filters));
    }

    private static List<Access> accesses(Table table, List<Filter> filters) {
        return IntStream.range(Access.TABLE, table.indexTrees().size())
                .filter(index -> index == Access.TABLE
                        || !table.schema().indexes().get(index).search())
                .mapToObj(index -> Access.of(table.schema(), index, filters))
                .toList();
    }

    /** Of equals the first, so the table before any index. */
    private static Access narrowest(Stream<Access> accesses) {
        return accesses.reduce((best, next) -> next.score() > best.score() ? next : best)
                .orElseThrow();
    }

    private static Access startingWith(int column, Schema schema, List<Access> accesses) {
        for (Access access : accesses) {
            if ((access.index() == Access.TABLE ? schema.keyColumns : schema.indexColumns[access.index()])[0]
                    == column) {
                return access;
            }
        }
        String name = schema.column(column).name();
        throw new Refusal(
                        Code.BAD_PARAMETER,
                        "sorting by " + Refusal.quote(name) + " needs an index that starts with it: POST /v1/tables/"
                                + schema.name() + "/indexes with {\"name\": \"by_" + name.replaceAll("\\W", "_")
                                + "\", \"columns\": [\"" + name.replaceAll("[\"\\\\]", "\\\\$0") + "\"]}")
                .inColumn(name);
    }

    /** The order tree's keys for the rows in the finder's ranges, sorted; null if they are too many. */
    private static @Nullable List<byte[]> gather(Pages pages, Table table, Access finder, Access order) {
        Schema schema = table.schema();
        Entries entries = new Entries.InTree(new Cursor(pages, finder.tree(table)), finder.ranges(), Range.ALL, false);
        int[] skipped = finder.index() == Access.TABLE ? new int[0] : schema.indexColumns[finder.index()];
        Row row = new Row(schema);
        List<byte[]> keys = new ArrayList<>();
        long bytes = 0;
        while (entries.next()) {
            int keyAt = KeyCodec.decode(row, skipped, entries.buffer(), 0, entries.length());
            keys.add(Arrays.copyOfRange(entries.buffer(), keyAt, entries.length()));
            bytes += entries.length() - keyAt;
            if (keys.size() > MAX_GATHERED_KEYS || bytes > MAX_GATHERED_BYTES) {
                return null;
            }
        }
        if (order.index() != Access.TABLE) {
            Cursor rows = new Cursor(pages, table.tree());
            int[] entryColumns = schema.entryColumns(order.index());
            for (int i = 0; i < keys.size(); i++) {
                row.decode(keys.get(i), RowScan.fetch(rows, keys.get(i)).copyValue());
                keys.set(i, KeyCodec.encode(row, entryColumns, new ByteWriter()).toArray());
                bytes += keys.get(i).length;
                if (bytes > MAX_GATHERED_BYTES) {
                    return null;
                }
            }
        }
        keys.sort(Arrays::compareUnsigned);
        return keys;
    }
}
