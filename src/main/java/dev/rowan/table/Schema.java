package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Header;
import dev.rowan.tree.Caps;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table's definition, checked, with its names resolved to column positions. Immutable. */
public final class Schema {
    public static final int MAX_COLUMNS = 1_000;
    public static final int MAX_INDEXES = 64;
    public static final int NO_COLUMN = -1;
    private static final Pattern NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_-]{0,62}");

    private final String name;
    private final List<Column> columns;
    private final List<String> key;
    private final Caps caps;
    private final List<Index> indexes;
    private final Map<String, Integer> positions = new HashMap<>();

    final Type[] types;
    final int[] keyColumns;
    final int[] valueColumns;
    final int[][] indexColumns;

    public Schema(String name, List<Column> columns, List<String> key, Caps caps, List<Index> indexes) {
        requireName("a table", name);
        require(!columns.isEmpty(), "a table needs at least one column");
        require(columns.size() <= MAX_COLUMNS, "a table has at most " + MAX_COLUMNS + " columns");
        require(indexes.size() <= MAX_INDEXES, "a table has at most " + MAX_INDEXES + " indexes");
        require(
                Math.min(caps.maxLeafRows(), caps.maxInternalKeys()) >= Caps.SMALLEST,
                "maxLeafRows and maxInternalKeys must be at least " + Caps.SMALLEST);
        require(indexes.stream().map(Index::name).distinct().count() == indexes.size(), "two indexes have one name");
        this.name = name;
        this.columns = List.copyOf(columns);
        this.key = List.copyOf(key);
        this.caps = caps;
        this.indexes = List.copyOf(indexes);
        for (Column column : columns) {
            if (positions.put(column.name(), positions.size()) != null) {
                throw Column.invalid(column.name(), "is defined twice");
            }
        }
        this.types = columns.stream().map(Column::type).toArray(Type[]::new);
        this.keyColumns = resolve("the key", key);
        for (int position : keyColumns) {
            if (columns.get(position).nullable()) {
                throw Column.invalid(columns.get(position).name(), "is part of the key, so it cannot be nullable");
            }
        }
        Set<String> inKey = Set.copyOf(key);
        this.valueColumns = IntStream.range(0, types.length)
                .filter(position -> !inKey.contains(columns.get(position).name()))
                .toArray();
        this.indexColumns = indexes.stream().map(this::resolve).toArray(int[][]::new);
    }

    /** The classic teaching table, under any name. */
    public static Schema classic(String name) {
        return new Schema(
                name,
                List.of(
                        new Column("id", Type.INTEGER, false, 0, 0xFFFF_FFFFL, Column.NO_MAX_BYTES),
                        new Column("username", Type.TEXT, false, Column.NO_MIN, Column.NO_MAX, 32),
                        new Column("email", Type.TEXT, false, Column.NO_MIN, Column.NO_MAX, 255)),
                List.of("id"),
                new Caps(13, 510),
                List.of());
    }

    public String name() {
        return name;
    }

    public List<Column> columns() {
        return columns;
    }

    public Column column(int position) {
        return columns.get(position);
    }

    /** The column's position, or {@link #NO_COLUMN}. */
    public int position(String column) {
        return positions.getOrDefault(column, NO_COLUMN);
    }

    /** The column's position, or a refusal with the code that lists the columns there are. */
    public int position(String column, Code ifUnknown) {
        int position = position(column);
        if (position == NO_COLUMN) {
            String known = columns.stream().limit(20).map(Column::name).collect(Collectors.joining(", "));
            String more = columns.size() > 20 ? ", …" : "";
            String fault =
                    name + " has no column " + Refusal.quote(column) + Spelling.suggest(column, positions.keySet());
            throw new Refusal(ifUnknown, fault + "; it has " + known + more).inColumn(column);
        }
        return position;
    }

    public List<String> key() {
        return key;
    }

    /** The position of the key's nth column. */
    public int keyColumn(int nth) {
        return keyColumns[nth];
    }

    /** Whether the key is one integer column, which a new row may leave out. */
    public boolean assignsKeys() {
        return keyColumns.length == 1 && types[keyColumns[0]] == Type.INTEGER;
    }

    public Caps caps() {
        return caps;
    }

    public List<Index> indexes() {
        return indexes;
    }

    /** The index's position among {@link #indexes}. */
    public int indexNumber(String index) {
        return IntStream.range(0, indexes.size())
                .filter(number -> indexes.get(number).name().equals(index))
                .findFirst()
                .orElseThrow(() -> new Refusal(Code.NOT_FOUND, name + " has no index " + Refusal.quote(index)));
    }

    public int[] indexColumns(int indexNumber) {
        return indexColumns[indexNumber].clone();
    }

    /** The columns of an index entry: the index's own, then the key's. A search index's first stands for its word. */
    public int[] entryColumns(int indexNumber) {
        int[] own = indexColumns[indexNumber];
        int count = indexes.get(indexNumber).search() ? 1 : own.length;
        return IntStream.concat(Arrays.stream(own, 0, count), Arrays.stream(keyColumns))
                .toArray();
    }

    /** The least format that can store it. */
    public int formatVersion() {
        return indexes.stream().mapToInt(Index::formatVersion).max().orElse(Header.FIRST_FORMAT_VERSION);
    }

    public int[] keyColumns() {
        return keyColumns.clone();
    }

    Schema withColumns(List<Column> newColumns) {
        return new Schema(name, newColumns, key, caps, indexes);
    }

    public Schema withIndex(Index index) {
        if (indexes.stream().anyMatch(other -> other.name().equals(index.name()))) {
            throw new Refusal(Code.ALREADY_EXISTS, name + " already has an index '" + index.name() + "'");
        }
        return withIndexes(Stream.concat(indexes.stream(), Stream.of(index)).toList());
    }

    Schema withIndexes(List<Index> newIndexes) {
        return new Schema(name, columns, key, caps, newIndexes);
    }

    public void encode(ByteWriter out) {
        out.putText(name).putList(columns, Column::encode).putList(key, (column, list) -> list.putText(column));
        out.putVarint(caps.maxLeafRows()).putVarint(caps.maxInternalKeys()).putList(indexes, Index::encode);
    }

    public static Schema decode(ByteReader in) {
        return new Schema(
                in.getText(),
                in.getList(Column::decode),
                in.getList(ByteReader::getText),
                new Caps(in.getCount(), in.getCount()),
                in.getList(Index::decode));
    }

    public static void requireName(String of, String name) {
        require(
                NAME.matcher(name).matches(),
                Refusal.quote(name) + " cannot name " + of + ": use up to 63 of the letters A to Z and a to z, digits,"
                        + " '_' and '-', starting with a letter or '_'");
    }

    private int[] resolve(Index index) {
        for (String column : index.search() ? index.columns() : List.<String>of()) {
            Type type = types[position(column, Code.INVALID_SCHEMA)];
            if (type != Type.TEXT) {
                throw Column.invalid(column, "is " + type.label() + ", and a search index takes only text columns");
            }
        }
        return resolve("index '" + index.name() + "'", index.columns());
    }

    private int[] resolve(String user, List<String> names) {
        require(!names.isEmpty(), user + " needs at least one column");
        Set<String> seen = new HashSet<>();
        for (String column : names) {
            if (types[position(column, Code.INVALID_SCHEMA)] == Type.JSON) {
                throw Column.invalid(column, "is json, which has no order, so it cannot be part of " + user);
            }
            if (!seen.add(column)) {
                throw Column.invalid(column, "is in " + user + " twice");
            }
        }
        return names.stream().mapToInt(this::position).toArray();
    }

    private static void require(boolean condition, String fault) {
        if (!condition) {
            throw new Refusal(Code.INVALID_SCHEMA, fault);
        }
    }
}
