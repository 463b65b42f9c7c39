package dev.rowan.engine;

import dev.rowan.query.Condition;
import dev.rowan.query.Operator;
import dev.rowan.table.Catalog;
import dev.rowan.table.Index;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.tree.Caps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Random commands that split, merge, overflow, index and spill, beside a plain map of what each should leave. */
final class Workload {
    /** Never dropped or indexed, so a write to it is always small. */
    static final String EVENTS = "events";

    private static final List<String> TABLES = List.of(EVENTS, "packed", "tiny");

    /** A command, and all the tables' contents once it has been applied. */
    record Request(Command command, Map<String, String> after) {}

    private final Random random;
    private final int pageBytes;
    private final Map<String, Table> tables = new HashMap<>();
    private long lastTableId = 1;
    private NavigableMap<String, String> model = new TreeMap<>(Map.of("users", "[]"));

    Workload(Random random, int pageBytes) {
        this.random = random;
        this.pageBytes = pageBytes;
    }

    /** In the model's form: each table's indexes under its name, and each row under the table and its key. */
    static Map<String, String> contents(View view) {
        Map<String, String> contents = new TreeMap<>();
        for (Table table : Catalog.tables(view.pages())) {
            contents.put(
                    table.name(),
                    table.schema().indexes().stream().map(Index::name).toList().toString());
            TestEngine.rows(view, table.name())
                    .forEach(row -> contents.put(table.name() + "/" + row.substring(0, row.indexOf('|')), row));
        }
        return contents;
    }

    Map<String, String> model() {
        return model;
    }

    Request next() {
        model = new TreeMap<>(model);
        Command command = TABLES.stream()
                .filter(name -> !model.containsKey(name))
                .findFirst()
                .map(this::create)
                .orElseGet(this::change);
        boolean once = random.nextInt(5) == 0;
        return new Request(
                once ? new Once(Ticket.of("key " + random.nextLong(), new byte[20], 0), command) : command, model);
    }

    /** Null until the table exists. */
    Request nextEvent() {
        if (!model.containsKey(EVENTS)) {
            return null;
        }
        model = new TreeMap<>(model);
        return new Request(new RowChange.Write(TestEngine.put(tables.get(EVENTS), values(EVENTS, 20))), model);
    }

    private Command create(String name) {
        Schema schema = TestEngine.schema(
                name,
                List.of("k"),
                name.equals("tiny") ? new Caps(3, 3) : Caps.NONE,
                "k:text",
                "n:integer?",
                "body:text");
        tables.put(name, new Table(++lastTableId, schema, null, List.of()));
        model.put(name, "[]");
        return new SchemaChange.CreateTable(schema);
    }

    private Command change() {
        Table table = tables.get(TABLES.get(1 + random.nextInt(2)));
        String name = table.name();
        int action = random.nextInt(40);
        if (action < 12) {
            return new RowChange.Write(TestEngine.put(table, values(name, 3 * pageBytes)));
        }
        if (action < 22) {
            List<Object[]> rows = Stream.generate(() -> values(name, pageBytes / 4))
                    .limit(action < 19 ? 6 : 70)
                    .toList();
            return TestEngine.insert(table, OnConflict.REPLACE, rows.stream());
        }
        if (action < 27) {
            return TestEngine.batch(
                    TestEngine.put(table, values(name, 40)), TestEngine.put(tables.get(EVENTS), values(EVENTS, 40)));
        }
        if (action < 30) {
            // Refused at its last step, so nothing changes.
            return TestEngine.batch(
                    TestEngine.put(table, key(), 1, "undone"),
                    Operation.delete(
                            table, TestEngine.row(table.schema(), "absent").key(), Precondition.NONE));
        }
        return action < 36 ? deleteRange(table) : action < 39 ? toggleIndex(name) : drop(name);
    }

    private Command deleteRange(Table table) {
        String prefix = key().substring(0, 1 + random.nextInt(2));
        model.keySet().removeIf(key -> key.startsWith(table.name() + "/" + prefix));
        return RowChange.delete(
                table.ref(),
                random.nextBoolean()
                        ? Condition.test(table.schema(), 0, Operator.PREFIX, List.of(prefix))
                        : Condition.search(List.of(0), prefix));
    }

    private Command toggleIndex(String table) {
        boolean indexed = !model.get(table).equals("[]");
        model.put(table, indexed ? "[]" : "[by_n]");
        return indexed
                ? new SchemaChange.DropIndex(table, "by_n")
                : new SchemaChange.CreateIndex(
                        table,
                        random.nextBoolean()
                                ? new Index("by_n", List.of("n"), false)
                                : new Index("by_n", List.of("body", "k"), false, true));
    }

    private Command drop(String table) {
        model.keySet().removeIf(key -> key.startsWith(table));
        return new SchemaChange.DropTable(table);
    }

    private Object[] values(String table, int longestBody) {
        String key = key();
        Integer number = random.nextInt(5) == 0 ? null : random.nextInt(20);
        String body = Character.toString('a' + random.nextInt(26)).repeat(random.nextInt(longestBody));
        model.put(table + "/" + key, key + "|" + number + "|" + body);
        return new Object[] {key, number, body};
    }

    private String key() {
        int number = 100 + random.nextInt(200);
        return number + "x".repeat(number % 7 == 0 ? 60 : 0);
    }
}
