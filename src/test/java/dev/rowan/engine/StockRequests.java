package dev.rowan.engine;

import static dev.rowan.engine.StockModel.COUNT;
import static dev.rowan.engine.StockModel.ID;
import static dev.rowan.engine.StockModel.PARENT;
import static dev.rowan.engine.StockModel.SKU;
import static dev.rowan.engine.StockModel.SLOT;
import static dev.rowan.engine.StockModel.UNTIL;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.query.Page;
import dev.rowan.query.Selection;
import dev.rowan.query.Sort;
import dev.rowan.query.condition.Condition;
import dev.rowan.table.Column;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Row;
import dev.rowan.table.RowSource;
import dev.rowan.table.Schema;
import dev.rowan.table.Stamp;
import dev.rowan.table.Table;
import dev.rowan.table.Type;
import dev.rowan.table.Upsert;
import dev.rowan.table.alter.Alteration;
import dev.rowan.transfer.Addends;
import dev.rowan.transfer.Definitions;
import dev.rowan.transfer.JsonCondition;
import dev.rowan.transfer.JsonRequests;
import dev.rowan.transfer.Room;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Random requests to the table of a {@link StockModel}, as clients write them, each with its effect on the model. */
final class StockRequests {
    static final String TABLE = "stock";
    static final String DEFINITION = """
            {"name": "stock", "key": ["id"], "expires": "until", "tree": {"maxLeafRows": 4, "maxInternalKeys": 4},
             "columns": [{"name": "id", "type": "integer"}, {"name": "sku", "type": "text", "nullable": true},
              {"name": "slot", "type": "integer", "nullable": true},
              {"name": "count", "type": "integer", "nullable": true, "min": 0, "max": 60},
              {"name": "parent", "type": "integer", "nullable": true}, {"name": "until", "type": "timestamp", "nullable": true}],
             "indexes": [{"name": "by_sku", "columns": ["sku"], "unique": true},
              {"name": "by_slot", "columns": ["slot"], "unique": true}, {"name": "by_count", "columns": ["count"]}]}""";

    /** The effect may refuse, and gives the rows that the request returns, if it does. */
    record Request(String kind, Command command, Function<StockModel, List<Long[]>> effect) {}

    private record Where(String json, Predicate<Long[]> test) {}

    private final Random random;
    private final View view;
    private final Table table;
    private final Schema schema;
    private final List<Long> ids;
    private final long nowSeconds;

    StockRequests(Random random, View view, StockModel model, long nowSeconds) {
        this.random = random;
        this.view = view;
        this.table = view.table(TABLE);
        this.schema = table.schema();
        this.ids = List.copyOf(model.rows.keySet());
        this.nowSeconds = nowSeconds;
    }

    /** A value as the table shows it. */
    static String text(int column, Long value) {
        return value == null
                ? "null"
                : column == SKU
                        ? "s" + value
                        : column == UNTIL ? Instant.ofEpochSecond(value).toString() : value.toString();
    }

    Request next() {
        return switch (ids.size() < 10 ? 0 : random.nextInt(10)) {
            case 0, 1, 2 -> upsert();
            case 3 -> one();
            case 4, 5, 6 -> byFilter();
            case 7, 8 -> batch();
            default -> alter();
        };
    }

    private Request upsert() {
        OnConflict onConflict = OnConflict.values()[Math.min(3, 1 + random.nextInt(4))];
        boolean bySku = random.nextBoolean();
        boolean sums = onConflict == OnConflict.MERGE && random.nextBoolean();
        List<Map<Integer, Long>> rows = new ArrayList<>();
        for (int left = 1 + random.nextInt(20); left > 0; left--) {
            Map<Integer, Long> row = values(sums ? Set.of(COUNT) : Set.of());
            row.put(SKU, random.nextInt(8) == 0 ? null : (long) random.nextInt(bySku ? 80 : 5_000));
            if (random.nextInt(bySku ? 30 : 2) == 0) {
                row.put(ID, id());
            }
            rows.add(row);
        }
        Upsert upsert = Upsert.of(schema, onConflict, bySku ? "by_sku" : null, sums ? List.of(name(COUNT)) : List.of());
        String body = rows.stream().map(this::json).collect(Collectors.joining(",", "[", "]"));
        RowChange.Insert insert =
                (RowChange.Insert) JsonRequests.insert(bytes(body), table, upsert, Precondition.NONE, Room.UNLIMITED);
        boolean imports = bySku && random.nextBoolean();
        Command command = imports
                ? new Import(
                        schema,
                        table.id(),
                        upsert,
                        () -> RowSource.of(insert.rows()),
                        insert.rows().length,
                        List.of(),
                        false)
                : insert;
        return new Request(imports ? "import" : "upsert", command, model -> {
            rows.forEach(row -> model.insert(row, onConflict, bySku ? SKU : ID, sums));
            return null;
        });
    }

    private Request one() {
        long id = id();
        Where where = where();
        Set<Integer> summed = summed();
        Map<Integer, Long> changes = random.nextInt(4) == 0 ? null : values(summed);
        Row key = TestEngine.row(schema, id);
        Operation operation = changes == null
                ? Operation.delete(table, key.key(), Precondition.NONE)
                : JsonRequests.patch(
                        bytes(json(changes, summed, false)), table, key, addends(changes, summed), Precondition.NONE);
        return new Request("one", new RowChange.Write(operation.onlyIf(condition(where))), model -> {
            model.changeOne(id, where.test, changes, summed);
            return null;
        });
    }

    private Request byFilter() {
        Where where = where();
        boolean deletes = random.nextInt(4) == 0;
        long limit = random.nextInt(deletes ? 8 : 2) == 0 ? Page.NO_LIMIT : 1 + random.nextInt(20);
        boolean returning = limit != Page.NO_LIMIT && random.nextBoolean();
        Sort sort = new Sort(
                random.nextInt(2) == 0 ? COUNT : List.of(ID, SLOT, PARENT).get(random.nextInt(3)),
                random.nextBoolean());
        Set<Integer> summed = summed();
        Map<Integer, Long> changes = deletes ? null : values(summed);
        Edit edit = deletes
                ? Edit.delete(returning)
                : JsonRequests.edit(bytes(json(changes, summed, false)), table, addends(changes, summed), returning);
        Selection rows = new Selection(condition(where), limit == Page.NO_LIMIT ? List.of() : List.of(sort), limit);
        return new Request(
                returning ? "claim" : "by filter", new RowChange.ByFilter(table.ref(), rows, edit), model -> {
                    List<Long[]> changed = model.changeAll(
                            model.first(where.test, sort.column(), sort.descending(), limit), changes, summed);
                    return returning ? changed : null;
                });
    }

    /** Inserts that link to any operation before them, and now and then an increment under a condition. */
    private Request batch() {
        List<String> operations = new ArrayList<>();
        List<BiFunction<StockModel, List<Long>, Long>> effects = new ArrayList<>();
        for (int index = 0, count = 2 + random.nextInt(18); index < count; index++) {
            if (random.nextInt(10) == 0) {
                long id = id();
                Where where = where();
                Map<Integer, Long> changes = values(Set.of(COUNT));
                operations.add("{'op':'patch','table':'stock','key':[" + id + "],'where':" + where.json + ",'row':"
                        + json(changes, Set.of(COUNT), false) + ",'increment':" + json(changes, Set.of(COUNT), true)
                        + "}");
                effects.add((model, keys) -> {
                    model.changeOne(id, where.test, changes, Set.of(COUNT));
                    return id;
                });
                continue;
            }
            Map<Integer, Long> row = values(Set.of());
            int target = index == 0 ? -1 : random.nextInt(index);
            operations.add("{'op':'insert','table':'stock','row':" + json(row)
                    + (target < 0 ? "" : ",'link':{'parent':" + target + "}") + "}");
            effects.add((model, keys) -> {
                row.put(PARENT, target < 0 ? null : keys.get(target));
                return model.insert(row, OnConflict.ERROR, ID, false);
            });
        }
        return new Request(
                "batch",
                JsonRequests.batch(bytes("{'operations':[" + String.join(",", operations) + "]}"), view),
                model -> {
                    List<Long> keys = new ArrayList<>();
                    effects.forEach(effect -> keys.add(effect.apply(model, keys)));
                    return null;
                });
    }

    /** None of these changes a value that the model has. */
    private Request alter() {
        Column count = schema.column(COUNT);
        String change = random.nextBoolean()
                ? "{'name':'" + (count.name().equals("count") ? "left" : "count") + "'}"
                : count.type() == Type.INTEGER ? "{'type':'decimal','precision':5,'scale':0}" : "{'type':'integer'}";
        Alteration alteration = random.nextBoolean()
                ? new Alteration.ChangeColumn(count, Definitions.readChange(bytes(change), count))
                : schema.columns().size() > StockModel.COLUMNS
                        ? new Alteration.DropColumn("spare")
                        : new Alteration.AddColumn(
                                Definitions.readColumn(bytes("{'name':'spare','type':'text','default':'d'}")));
        return new Request("alter", new SchemaChange.Alter(TABLE, alteration, new Stamp(0, 0), false), model -> null);
    }

    private Where where() {
        long bound = random.nextInt(StockModel.MAX_COUNT);
        long id = id();
        return switch (random.nextInt(4)) {
            case 0 -> new Where(test(COUNT, "is", "'null'"), row -> row[COUNT] == null);
            case 1 -> new Where(test(COUNT, "gte", bound / 2), row -> row[COUNT] != null && row[COUNT] >= bound / 2);
            case 2 ->
                new Where("{'not':" + test(SLOT, "lt", bound) + "}", row -> row[SLOT] != null && row[SLOT] >= bound);
            default -> new Where(test(ID, "gte", id), row -> row[ID] >= id);
        };
    }

    private Set<Integer> summed() {
        return List.of(Set.<Integer>of(), Set.of(COUNT), Set.of(COUNT), Set.of(SLOT))
                .get(random.nextInt(4));
    }

    private Map<Integer, Long> values(Set<Integer> summed) {
        Map<Integer, Long> values = new TreeMap<>();
        if (random.nextBoolean()) {
            values.put(COUNT, random.nextInt(5) == 0 ? null : 10L + random.nextInt(30));
        }
        if (random.nextInt(4) == 0) {
            values.put(SLOT, (long) random.nextInt(300));
        }
        if (random.nextInt(4) == 0) {
            values.put(UNTIL, random.nextInt(4) == 0 ? null : nowSeconds - 3 + random.nextInt(30));
        }
        summed.forEach(column -> values.put(column, random.nextInt(20) == 0 ? -2L : 1 + random.nextInt(4)));
        return values;
    }

    private Addends addends(Map<Integer, Long> changes, Set<Integer> summed) {
        Addends addends = new Addends(schema);
        summed.forEach(column ->
                addends.read("increment", name(column), changes.get(column).toString()));
        return addends;
    }

    private String json(Map<Integer, Long> values) {
        return json(values, Set.of(), false);
    }

    /** Either the values of the summed columns, or the others. */
    private String json(Map<Integer, Long> values, Set<Integer> summed, boolean ofSummed) {
        StringJoiner object = new StringJoiner(",", "{", "}");
        values.forEach((column, value) -> {
            String quote = value != null && (column == SKU || column == UNTIL) ? "'" : "";
            if (summed.contains(column) == ofSummed) {
                object.add("'" + name(column) + "':" + quote + text(column, value) + quote);
            }
        });
        return object.toString();
    }

    private String test(int column, String operator, Object value) {
        return "{'column':'" + name(column) + "','op':'" + operator + "','value':" + value + "}";
    }

    private Condition condition(Where where) {
        return new JsonCondition().read(where.json.replace('\'', '"'), schema, view.reach());
    }

    /** Mostly that of a row. */
    private long id() {
        return ids.isEmpty() || random.nextInt(8) == 0 ? 1 + random.nextInt(100) : ids.get(random.nextInt(ids.size()));
    }

    private String name(int column) {
        return schema.column(column).name();
    }

    private static byte[] bytes(String singleQuoted) {
        return singleQuoted.replace('\'', '"').getBytes(UTF_8);
    }
}
