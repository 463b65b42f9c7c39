package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a table's past adds to its definition, and no user writes.
 *
 * @param version rises when what was prepared for the table may no longer fit it
 * @param shape rises when a column is renamed, dropped or retyped
 * @param ids for each column, ascending. Outside the key, each id so far has a slot in a row's value
 * @param backfills by id, the literal that a column has in the rows which end before its slot
 * @param impliedIndexes those that were added for a reference or for expiry, and go with it
 */
record Lineage(
        int version,
        int shape,
        List<Integer> ids,
        int nextId,
        Map<Integer, String> backfills,
        Set<String> impliedIndexes) {
    /** Each slot costs a little in every read, dropped or not. */
    static final int MAX_IDS = 10_000;

    Lineage {
        ids = List.copyOf(ids);
        backfills = Collections.unmodifiableMap(new TreeMap<>(backfills));
        impliedIndexes = Collections.unmodifiableSet(new TreeSet<>(impliedIndexes));
        Schema.require(
                nextId <= MAX_IDS,
                "a table can have had at most " + MAX_IDS + " columns, dropped ones included; copy it to a new table");
        for (int i = 0; i < ids.size(); i++) {
            if (ids.get(i) >= (i + 1 < ids.size() ? ids.get(i + 1) : nextId)) {
                throw new MalformedBytesException("the ids of columns do not ascend");
            }
        }
    }

    /** That of a table which has only ever had these columns. */
    static Lineage first(int columns) {
        return new Lineage(0, 0, IntStream.range(0, columns).boxed().toList(), columns, Map.of(), Set.of());
    }

    boolean isFirst() {
        return version == 0 && shape == 0 && nextId == ids.size() && backfills.isEmpty() && impliedIndexes.isEmpty();
    }

    int positionOf(int id) {
        return Math.max(Schema.NO_COLUMN, Collections.binarySearch(ids, id));
    }

    int[] slots(int[] keyColumns) {
        return IntStream.range(0, nextId)
                .map(this::positionOf)
                .filter(position -> Arrays.stream(keyColumns).noneMatch(column -> column == position))
                .toArray();
    }

    @Nullable
    Constant[] backfillsOf(List<Column> columns) {
        @Nullable Constant[] values = new Constant[columns.size()];
        for (int position = 0; position < values.length; position++) {
            String literal = backfills.get(ids.get(position));
            values[position] = literal == null ? null : Constant.parse(columns.get(position), literal);
        }
        return values;
    }

    void encode(ByteWriter out) {
        out.putVarint(version)
                .putVarint(shape)
                .putList(ids, (id, list) -> list.putVarint(id))
                .putVarint(nextId);
        out.putTexts(List.copyOf(impliedIndexes));
        out.putList(
                List.copyOf(backfills.entrySet()),
                (pair, list) -> list.putVarint(pair.getKey()).putText(pair.getValue()));
    }

    static Lineage decode(ByteReader in) {
        int version = in.getCount();
        int shape = in.getCount();
        List<Integer> ids = in.getList(ByteReader::getCount);
        int nextId = in.getCount();
        Set<String> implied = Set.copyOf(in.getList(ByteReader::getText));
        Map<Integer, String> backfills = new TreeMap<>();
        for (int left = in.getCount(); left > 0; left--) {
            backfills.put(in.getCount(), in.getText());
        }
        return new Lineage(version, shape, ids, nextId, backfills, implied);
    }
}
