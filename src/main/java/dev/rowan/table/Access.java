package dev.rowan.table;

import dev.rowan.tree.Tree;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one tree that hold every row that some filters can match.
 *
 * @param index which of the table's indexes, or {@link #TABLE}
 * @param ranges ascending and apart
 * @param fixed the encoded leading columns that the filters fix to one value each
 * @param score how narrow the ranges are likely to be: 2 for a column matched by equality, 1 for a bounded one
 */
record Access(int index, List<Range> ranges, List<byte[]> fixed, int score) {
    static final int TABLE = -1;
    private static final int MAX_RANGES = 4_096;
    private static final int EXACT = 1 << 16;
    private static final Set<Filter.Op> BOUNDS =
            EnumSet.of(Filter.Op.GT, Filter.Op.GTE, Filter.Op.LT, Filter.Op.LTE, Filter.Op.PREFIX);

    /** Follows the tree's columns for as long as the filters list their values, then bounds the next. */
    static Access of(Schema schema, int index, List<Filter> filters) {
        List<byte[]> prefixes = List.of(new byte[0]);
        List<byte[]> fixed = new ArrayList<>();
        BitSet equal = new BitSet();
        for (int column : index == TABLE ? schema.keyColumns : schema.entryColumns(index)) {
            List<Filter> own =
                    filters.stream().filter(filter -> filter.column() == column).toList();
            boolean nullable = schema.column(column).nullable();
            List<byte[]> values = values(own, nullable);
            if (values == null || (prefixes.size() > 1 && (long) prefixes.size() * values.size() > MAX_RANGES)) {
                boolean bounded = own.stream()
                        .anyMatch(filter ->
                                BOUNDS.contains(filter.op()) || (nullable && filter.op() == Filter.Op.NOT_NULL));
                List<Range> ranges = prefixes.stream()
                        .map(prefix -> bounded ? bound(prefix, own, nullable) : Range.startingWith(prefix))
                        .toList();
                return new Access(index, ranges, fixed, 2 * equal.cardinality() + (bounded ? 1 : 0));
            }
            if (prefixes.size() == 1 && values.size() == 1) {
                fixed.add(values.get(0));
            }
            prefixes = prefixes.stream()
                    .flatMap(prefix -> values.stream().map(value -> KeyCodec.concat(prefix, value)))
                    .toList();
            equal.set(column);
        }
        return new Access(index, prefixes.stream().map(Range::startingWith).toList(), fixed, EXACT);
    }

    Tree tree(Table table) {
        return index == TABLE ? table.tree() : table.indexTrees().get(index);
    }

    /** The shortest list that holds every value that the column may have, or null if no filter lists them. */
    private static @Nullable List<byte[]> values(List<Filter> filters, boolean nullable) {
        List<byte[]> fewest = null;
        for (Filter filter : filters) {
            List<byte[]> values = switch (filter.op()) {
                case EQ, IN -> filter.operands();
                case IS_NULL -> nullable ? List.of(new byte[] {KeyCodec.NULL}) : List.of();
                default -> null;
            };
            if (values != null && (fewest == null || values.size() < fewest.size())) {
                fewest = values;
            }
        }
        return fewest;
    }

    private static Range bound(byte[] prefix, List<Filter> filters, boolean nullable) {
        Range range = Range.startingWith(nullable ? KeyCodec.concat(prefix, new byte[] {KeyCodec.NOT_NULL}) : prefix);
        for (Filter filter : filters) {
            range = BOUNDS.contains(filter.op()) ? range.intersect(Range.of(prefix, filter)) : range;
        }
        return range;
    }
}
