package dev.rowan.query;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.KeyCodec;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A total order of results. A result's position is the key encoding of the order's columns, with the bytes of a
 * descending one inverted, so positions ascend whatever the directions. It depends on no plan, and so a paging token
 * stays good if a later page is planned differently.
 *
 * @param keyColumns how many of the last sorts are the row's key
 */
record Order(Schema schema, List<Sort> sorts, int keyColumns) {
    /** Ties fall to the key, in the last direction. One sort on an index's first column follows that whole index. */
    static Order ofRows(Schema schema, List<Sort> asked) {
        for (Sort sort : asked) {
            if (schema.column(sort.column()).type() == Type.JSON) {
                throw schema.column(sort.column())
                        .refuse("is json, which has no order")
                        .about("sort");
            }
        }
        boolean descending = !asked.isEmpty() && asked.get(asked.size() - 1).descending();
        List<Sort> key = along(schema.keyColumns(), descending);
        List<Sort> sorts = new ArrayList<>();
        if (asked.size() > key.size() || !key.subList(0, asked.size()).equals(asked)) {
            sorts.addAll(IntStream.range(0, schema.indexes().size())
                    .filter(index ->
                            asked.size() == 1 && !schema.indexes().get(index).search())
                    .mapToObj(index -> along(schema.indexColumns(index), descending))
                    .filter(columns -> columns.get(0).equals(asked.get(0)))
                    .findFirst()
                    .orElse(firstOfEach(asked)));
        }
        sorts.addAll(key);
        return new Order(schema, List.copyOf(sorts), key.size());
    }

    /** A second sort by one column decides nothing. */
    static List<Sort> firstOfEach(List<Sort> sorts) {
        BitSet seen = new BitSet();
        List<Sort> first = new ArrayList<>();
        for (Sort sort : sorts) {
            if (!seen.get(sort.column())) {
                seen.set(sort.column());
                first.add(sort);
            }
        }
        return first;
    }

    static byte[] inverted(byte[] bytes) {
        byte[] copy = bytes.clone();
        invert(copy, 0, copy.length);
        return copy;
    }

    /** The direction of the last column. */
    boolean descending() {
        return !sorts.isEmpty() && sorts.get(sorts.size() - 1).descending();
    }

    /** The columns of the first so many sorts. */
    BitSet reads(int count) {
        BitSet columns = new BitSet();
        for (int nth = 0; nth < Math.min(count, sorts.size()); nth++) {
            columns.set(sorts.get(nth).column());
        }
        return columns;
    }

    byte[] position(Row row) {
        return encode(row, 0, sorts.size(), new ByteWriter()).toArray();
    }

    /** Appends the part of the row's position that some of the sorts give. */
    ByteWriter encode(Row row, int from, int to, ByteWriter out) {
        for (int nth = from; nth < to; nth++) {
            Sort sort = sorts.get(nth);
            int start = out.size();
            KeyCodec.encode(row, sort.column(), out);
            if (sort.descending()) {
                invert(out.array(), start, out.size());
            }
        }
        return out;
    }

    /** The values in a position, as a row that has only the order's columns. */
    Row decode(byte[] position) {
        Row row = new Row(schema);
        byte[] inverted = inverted(position);
        int at = 0;
        for (Sort sort : sorts) {
            at = KeyCodec.decode(
                    row, new int[] {sort.column()}, sort.descending() ? inverted : position, at, position.length);
        }
        return row;
    }

    /** The length of the part of a position that is the row's key. */
    int keyBytes(byte[] position) {
        return encode(decode(position), sorts.size() - keyColumns, sorts.size(), new ByteWriter())
                .size();
    }

    /** For a token's digest. */
    void describe(ByteWriter out) {
        List<Sort> named = sorts.subList(0, sorts.size() - keyColumns);
        out.putBoolean(descending());
        out.putList(
                named, (sort, list) -> list.putText(schema.column(sort.column()).name()));
        if (schema.version() > 0) {
            // A position is of no use once one of its columns is encoded otherwise.
            named.forEach(sort -> schema.column(sort.column())
                    .alike("sorted", schema.column(sort.column()).nullable())
                    .encode(out));
        }
        if (named.stream().anyMatch(sort -> sort.descending() != descending())) {
            out.putList(named, (sort, list) -> list.putBoolean(sort.descending()));
        }
    }

    private static List<Sort> along(int[] columns, boolean descending) {
        List<Sort> sorts = new ArrayList<>(columns.length);
        for (int column : columns) {
            sorts.add(new Sort(column, descending));
        }
        return sorts;
    }

    private static void invert(byte[] bytes, int from, int to) {
        for (int at = from; at < to; at++) {
            bytes[at] = (byte) ~bytes[at];
        }
    }
}
