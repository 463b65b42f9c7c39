package dev.rowan.engine;

import dev.rowan.table.Code;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Refusal;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** A table as a plain map, and what increments, conditions, upserts and claims should make of it. */
final class StockModel {
    /** The columns, which all hold numbers here. The first is the key, and the next two are unique. */
    static final int ID = 0;

    static final int SKU = 1;
    static final int SLOT = 2;
    static final int COUNT = 3;
    static final int PARENT = 4;
    static final int UNTIL = 5;
    static final int COLUMNS = 6;
    static final int MAX_COUNT = 60;

    /** In the order of the keys. A row is replaced, never changed. */
    final NavigableMap<Long, Long[]> rows = new TreeMap<>();

    private long highestKey;

    StockModel copy() {
        StockModel copy = new StockModel();
        copy.rows.putAll(rows);
        copy.highestKey = highestKey;
        return copy;
    }

    /** Returns the row's key. A column that the map lacks was left out. */
    long insert(Map<Integer, Long> sent, OnConflict onConflict, int by, boolean sums) {
        Long[] met = sent.get(by) == null || onConflict == OnConflict.ERROR
                ? null
                : rows.values().stream()
                        .filter(row -> sent.get(by).equals(row[by]))
                        .findAny()
                        .orElse(null);
        if (met != null && onConflict == OnConflict.IGNORE) {
            return met[ID];
        }
        long id = met != null ? met[ID] : sent.getOrDefault(ID, highestKey + 1);
        Long[] row = changed(
                met != null && onConflict == OnConflict.MERGE ? met : new Long[COLUMNS],
                sent,
                sums ? Set.of(COUNT) : Set.of());
        require(met != null || !rows.containsKey(id), Code.DUPLICATE_KEY);
        row[ID] = id;
        rows.put(id, row);
        highestKey = Math.max(highestKey, id);
        requireUnique();
        return id;
    }

    /** Without changes, the row is deleted. */
    void changeOne(long id, Predicate<Long[]> where, Map<Integer, Long> changes, Set<Integer> summed) {
        require(rows.containsKey(id), Code.NOT_FOUND);
        require(where.test(rows.get(id)), Code.PRECONDITION_FAILED);
        changeAll(List.<Long[]>of(rows.get(id)), changes, summed);
    }

    /** Returns the rows as they are after a change, or were before a delete. */
    List<Long[]> changeAll(List<Long[]> chosen, Map<Integer, Long> changes, Set<Integer> summed) {
        if (changes == null) {
            chosen.forEach(row -> rows.remove(row[ID]));
            return chosen;
        }
        List<Long[]> after =
                chosen.stream().map(row -> changed(row, changes, summed)).toList();
        after.forEach(row -> rows.put(row[ID], row));
        requireUnique();
        return after;
    }

    List<Long[]> first(Predicate<Long[]> where, int sort, boolean descending, long limit) {
        Comparator<Long[]> order = Comparator.<Long[], Long>comparing(
                        row -> row[sort], Comparator.nullsFirst(Comparator.naturalOrder()))
                .thenComparing(row -> row[ID]);
        return rows.values().stream()
                .filter(where)
                .sorted(descending ? order.reversed() : order)
                .limit(limit)
                .toList();
    }

    private static Long[] changed(Long[] old, Map<Integer, Long> changes, Set<Integer> summed) {
        Long[] row = old.clone();
        changes.forEach((column, value) -> {
            if (!summed.contains(column) || row[column] == null) {
                row[column] = value;
            } else if (value != null) {
                row[column] += value;
            }
        });
        require(row[COUNT] == null || (row[COUNT] >= 0 && row[COUNT] <= MAX_COUNT), Code.INVALID_ROW);
        return row;
    }

    private void requireUnique() {
        for (int column : new int[] {SKU, SLOT}) {
            Set<Long> seen = new HashSet<>();
            require(
                    rows.values().stream().allMatch(row -> row[column] == null || seen.add(row[column])),
                    Code.DUPLICATE_KEY);
        }
    }

    private static void require(boolean condition, Code otherwise) {
        if (!condition) {
            throw new Refusal(otherwise, "the model refuses it");
        }
    }
}
