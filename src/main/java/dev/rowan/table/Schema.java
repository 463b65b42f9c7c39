package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.tree.Caps;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** A table's definition, checked, with its names resolved to column positions. Immutable. */
public final class Schema {
    public static final int MAX_COLUMNS = 1_000;
    public static final int MAX_INDEXES = 64;
    static final int MAX_REFERENCES = 64;
    public static final int NO_COLUMN = -1;
    public static final int NO_INDEX = -1;

    /** Stands for the table's own tree where an index's number could be. */
    public static final int BY_KEY = -2;

    /** No name is empty, so this byte can announce the members that format 1 lacks. */
    private static final int EXTENDED = 0;

    /** Definitions are kept in memory. A backfill is a second copy of a default, and counts too. */
    private static final int MAX_LITERAL_CHARS = 1 << 20;

    private static final Pattern NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_-]{0,62}");

    private final String name;
    private final List<Column> columns;
    private final List<String> key;
    private final Caps caps;
    private final List<Index> indexes;
    private final List<Reference> references;
    private final TableSettings settings;
    private final Map<String, Integer> positions = new HashMap<>();

    final Type[] types;
    final int[] keyColumns;
    final int[] valueColumns;
    final int[][] indexColumns;
    final Lineage lineage;
    final Rules rules;
    final Fills fills;
    final Presets presets;

    /** For each slot of a row's value, its column, or {@link #NO_COLUMN} if that has been dropped. */
    final int[] slots;

    /** For each column, its value in the rows that end before its slot. */
    final @Nullable Constant[] backfills;

    /** Whether some column has a backfill. */
    final boolean isBackfilled;

    public Schema(String name, List<Column> columns, List<String> key, Caps caps, List<Index> indexes) {
        this(name, columns, key, caps, indexes, List.of(), TableSettings.NONE, Lineage.first(columns.size()));
    }

    Schema(
            String name,
            List<Column> columns,
            List<String> key,
            Caps caps,
            List<Index> indexes,
            List<Reference> references,
            TableSettings settings,
            Lineage lineage) {
        this(name, columns, key, caps, indexes, references, settings, lineage, Presets.NONE);
    }

    private Schema(
            String name,
            List<Column> columns,
            List<String> key,
            Caps caps,
            List<Index> indexes,
            List<Reference> references,
            TableSettings settings,
            Lineage lineage,
            Presets presets) {
        requireName("a table", name);
        require(!columns.isEmpty(), "a table needs at least one column");
        require(columns.size() <= MAX_COLUMNS, "a table has at most " + MAX_COLUMNS + " columns");
        require(indexes.size() <= MAX_INDEXES, "a table has at most " + MAX_INDEXES + " indexes");
        require(
                Math.min(caps.maxLeafRows(), caps.maxInternalKeys()) >= Caps.SMALLEST,
                "maxLeafRows and maxInternalKeys must be at least " + Caps.SMALLEST);
        require(indexes.stream().map(Index::name).distinct().count() == indexes.size(), "two indexes have one name");
        require(references.size() <= MAX_REFERENCES, "a table has at most " + MAX_REFERENCES + " references");
        require(
                references.stream().map(Reference::name).distinct().count() == references.size(),
                "two references have one name");
        require(lineage.ids().size() == columns.size(), "not every column has an id");
        require(
                Stream.concat(columns.stream().flatMap(Column::literals), lineage.backfills().values().stream())
                                .mapToLong(String::length)
                                .sum()
                        <= MAX_LITERAL_CHARS,
                "a table's defaults and enums have at most " + MAX_LITERAL_CHARS + " characters together"
                        + (lineage.backfills().isEmpty() ? "" : ", where that of an added column counts twice"));
        this.name = name;
        this.columns = List.copyOf(columns);
        this.key = List.copyOf(key);
        this.caps = caps;
        this.indexes = List.copyOf(indexes);
        this.references = List.copyOf(references);
        this.settings = settings;
        this.lineage = lineage;
        this.presets = presets;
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
            if (columns.get(position).generate() == Generate.UPDATED) {
                throw Column.invalid(
                        columns.get(position).name(),
                        "is part of the key, which no write changes, so it cannot generate updated");
            }
        }
        Set<String> inKey = Set.copyOf(key);
        this.valueColumns = IntStream.range(0, types.length)
                .filter(position -> !inKey.contains(columns.get(position).name()))
                .toArray();
        this.indexColumns = indexes.stream().map(this::resolve).toArray(int[][]::new);
        references.forEach(reference -> resolve("reference '" + reference.name() + "'", reference.columns()));
        settings.check(this);
        this.slots = lineage.slots(keyColumns);
        this.backfills = lineage.backfillsOf(columns);
        this.isBackfilled = !lineage.backfills().isEmpty();
        this.rules = new Rules(columns);
        this.fills = new Fills(columns, keyColumns, valueColumns);
        fills.checkDefaults(this);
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

    /** Stays with the column through every change, and is never given to another of its table. */
    public int columnId(int position) {
        return lineage.ids().get(position);
    }

    /** The position of the column with this id, or {@link #NO_COLUMN}. */
    public int positionOfId(int id) {
        return lineage.positionOf(id);
    }

    /** Rises when a column, the access or the expiry changes, so that what was prepared before must be again. */
    public int version() {
        return lineage.version();
    }

    /** Rises when a column is renamed, dropped or retyped. */
    int shape() {
        return lineage.shape();
    }

    public List<Reference> references() {
        return references;
    }

    public TableSettings settings() {
        return settings;
    }

    public boolean recordsChanges() {
        return settings.keepSeconds() != null;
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

    /** What finds rows by these columns: {@link #BY_KEY}, an index's number, or {@link #NO_INDEX}. */
    public int indexStartingWith(List<String> leading) {
        return Collections.indexOfSubList(key, leading) == 0
                ? BY_KEY
                : IntStream.range(0, indexes.size())
                        .filter(number -> indexes.get(number).startsWith(leading))
                        .findFirst()
                        .orElse(NO_INDEX);
    }

    /** The column's value in the rows that end before its slot. */
    @API(status = API.Status.INTERNAL)
    public @Nullable Constant backfill(int position) {
        return backfills[position];
    }

    boolean hasDeadSlots() {
        return slots.length > valueColumns.length;
    }

    /** Whether it was added for a reference or for expiry. */
    @API(status = API.Status.INTERNAL)
    public boolean isImplied(Index index) {
        return lineage.impliedIndexes().contains(index.name());
    }

    public int[] indexColumns(int indexNumber) {
        return indexColumns[indexNumber].clone();
    }

    /** The columns of an index entry: the index's own, then the key's. A search index's first stands for its word. */
    public int[] entryColumns(int indexNumber) {
        int[] own = indexColumns[indexNumber];
        int count = indexes.get(indexNumber).search() ? 1 : own.length;
        int[] all = Arrays.copyOf(own, count + keyColumns.length);
        System.arraycopy(keyColumns, 0, all, count, keyColumns.length);
        return all;
    }

    /** The least format that can store it. */
    public int formatVersion() {
        return isExtended()
                ? 2
                : IntStream.concat(
                                columns.stream().mapToInt(Column::formatVersion),
                                indexes.stream().mapToInt(Index::formatVersion))
                        .max()
                        .orElseThrow();
    }

    public int[] keyColumns() {
        return keyColumns.clone();
    }

    /** With these references and settings in place of none, and with the indexes that they need. */
    public Schema with(List<Reference> newReferences, TableSettings newSettings) {
        SchemaDraft draft =
                new SchemaDraft(new Schema(name, columns, key, caps, indexes, newReferences, newSettings, lineage));
        return draft.buildWithImpliedIndexes();
    }

    /** Without the indexes either that only they need. */
    public Schema withoutReferences() {
        SchemaDraft draft = new SchemaDraft(this);
        references.forEach(reference -> draft.dropReference(reference.name()));
        return draft.buildWithImpliedIndexes();
    }

    /** With one more column, which is null in the rows that are stored. */
    public Schema withColumn(Column column) {
        return new SchemaDraft(this).addColumn(column, 0).build();
    }

    public Schema withIndex(Index index) {
        return new SchemaDraft(this).addIndex(index).build();
    }

    /** The same table, for parsing one caller's new rows. The presets are no part of the definition, and not encoded. */
    public Schema presetting(Presets own) {
        return new Schema(name, columns, key, caps, indexes, references, settings, lineage, own);
    }

    /** Whether a new row that leaves the column out gets a value. */
    public boolean fillsIn(int position) {
        return columns.get(position).fillsItself() || presets.has(position);
    }

    /** Whether the two would be stored alike. */
    public boolean isSameAs(Schema other) {
        return Arrays.equals(toBytes(), other.toBytes());
    }

    public void encode(ByteWriter out) {
        if (isExtended()) {
            out.put(EXTENDED);
        }
        out.putText(name).putList(columns, Column::encode).putTexts(key);
        out.putVarint(caps.maxLeafRows()).putVarint(caps.maxInternalKeys()).putList(indexes, Index::encode);
        if (isExtended()) {
            settings.encode(out.putList(references, Reference::encode));
            lineage.encode(out);
        }
    }

    public static Schema decode(ByteReader in) {
        boolean extended = in.skipIf(EXTENDED);
        String name = in.getText();
        List<Column> columns = in.getList(Column::decode);
        return new Schema(
                name,
                columns,
                in.getList(ByteReader::getText),
                new Caps(in.getCount(), in.getCount()),
                in.getList(Index::decode),
                extended ? in.getList(Reference::decode) : List.of(),
                extended ? TableSettings.decode(in) : TableSettings.NONE,
                extended ? Lineage.decode(in) : Lineage.first(columns.size()));
    }

    public static void requireName(String of, String name) {
        require(
                NAME.matcher(name).matches(),
                Refusal.quote(name) + " cannot name " + of + ": use up to 63 of the letters A to Z and a to z, digits,"
                        + " '_' and '-', starting with a letter or '_'");
    }

    private byte[] toBytes() {
        ByteWriter out = new ByteWriter();
        encode(out);
        return out.toArray();
    }

    private boolean isExtended() {
        return !references.isEmpty() || !settings.equals(TableSettings.NONE) || !lineage.isFirst();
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

    static void require(boolean condition, String fault) {
        if (!condition) {
            throw new Refusal(Code.INVALID_SCHEMA, fault);
        }
    }
}
