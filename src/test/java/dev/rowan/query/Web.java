package dev.rowan.query;

import dev.rowan.table.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Two more tables beside the twins' own, with references among the three: composite ones, one to its own table, and a
 * cycle. In SQLite they are deferred foreign keys.
 */
final class Web {
    /** The first columns are the key. */
    record Node(String name, List<Field> fields, List<Field> key) {
        String columns(String alias) {
            return list(alias, fields);
        }
    }

    /** A relation, whose columns pair up. */
    record Edge(String name, Node from, List<Field> own, Node to, List<Field> theirs, boolean isToMany) {
        String on(String fromAlias, String toAlias) {
            return "(" + list(fromAlias, own) + ") = (" + list(toAlias, theirs) + ")";
        }
    }

    static final Field VALUE = number("v", true, 6);

    final Node t;
    final Node a;
    final Node b;
    final List<Edge> edges = new ArrayList<>();

    private final Twins twins;
    private final Random random;
    private final Map<Edge, String> actions = new LinkedHashMap<>();

    /** The ids of {@link #a} are below so many. */
    Web(Twins twins, int ids, Random random) throws Exception {
        this.twins = twins;
        this.random = random;
        List<Field> toT = twins.key.stream()
                .map(key -> new Field("t_" + key.name(), key.type(), true, key.wide(), key.values()))
                .toList();
        Field id = number("id", false, ids);
        Field up = number("up", true, ids);
        List<Field> toB = List.of(number("b_a", true, ids), number("b_n", true, 3));
        List<Field> keyOfB = List.of(number("a_id", false, ids), number("n", false, 3));
        t = new Node("t", twins.fields, twins.key);
        a = new Node("a", concat(List.of(id, VALUE, up), concat(toB, toT)), List.of(id));
        b = new Node("b", concat(keyOfB, concat(List.of(VALUE), toT)), keyOfB);

        refer("owner", a, toT, t, "as");
        refer("boss", a, List.of(up), a, "staff");
        refer("pick", a, toB, b, "pickers");
        refer("head", b, keyOfB.subList(0, 1), a, "parts");
        refer("kind", b, toT, t, "bs");
        twins.update("pragma foreign_keys = on", List.of());
        create(a);
        create(b);
        for (Map.Entry<Edge, String> reference : actions.entrySet()) {
            Edge edge = reference.getKey();
            Map<String, Object> json = Map.of(
                    "name", edge.name,
                    "columns", Twins.names(edge.own),
                    "table", edge.to.name,
                    "onDelete", reference.getValue(),
                    "inverse", edges.get(edges.indexOf(edge) + 1).name);
            twins.call("POST", "/" + edge.from.name + "/references", json);
        }
    }

    static String list(String alias, List<Field> fields) {
        return fields.stream().map(field -> alias + field.name()).collect(Collectors.joining(", "));
    }

    Node any() {
        return Field.any(List.of(t, a, a, b), random);
    }

    List<Edge> from(Node node) {
        return edges.stream().filter(edge -> edge.from == node).toList();
    }

    /** Indexes that give some embeds their order. */
    void addIndexes() throws Exception {
        for (Edge edge : actions.keySet()) {
            if (random.nextBoolean()) {
                List<String> columns = Twins.names(concat(edge.own, List.of(VALUE)));
                twins.call("POST", "/" + edge.from.name + "/indexes", Map.of("name", edge.name, "columns", columns));
            }
        }
    }

    private void refer(String name, Node from, List<Field> columns, Node to, String inverse) {
        Edge edge = new Edge(name, from, columns, to, to.key, false);
        edges.add(edge);
        edges.add(new Edge(inverse, to, to.key, from, columns, true));
        List<String> choices = List.of("restrict", "cascade", "cascade", "null", "null");
        actions.put(edge, Field.any(columns.get(0).nullable() ? choices : choices.subList(0, 3), random));
    }

    private void create(Node node) throws Exception {
        List<Map<String, Object>> columns = node.fields.stream()
                .map(field -> Map.<String, Object>of(
                        "name",
                        field.name(),
                        "type",
                        field.type().label(),
                        "nullable",
                        field.nullable(),
                        "scale",
                        field.type() == Type.DECIMAL ? 2 : 0))
                .toList();
        twins.call("POST", "", Map.of("name", node.name, "key", Twins.names(node.key), "columns", columns));
        StringBuilder sql = new StringBuilder("create table " + node.name + " (" + node.columns(""));
        sql.append(", primary key (" + list("", node.key) + ")");
        Map<String, String> words = Map.of("restrict", "no action", "cascade", "cascade", "null", "set null");
        List<String> indexes = new ArrayList<>();
        actions.forEach((edge, action) -> {
            if (edge.from == node) {
                sql.append(", foreign key (%s) references %s on delete %s deferrable initially deferred"
                        .formatted(list("", edge.own), edge.to.name, words.get(action)));
                indexes.add("create index by_%s on %s (%s)".formatted(edge.name, node.name, list("", edge.own)));
            }
        });
        for (String statement : concat(List.of(sql + ")"), indexes)) {
            twins.update(statement, List.of());
        }
    }

    private static Field number(String name, boolean nullable, int below) {
        return new Field(
                name,
                Type.INTEGER,
                nullable,
                false,
                LongStream.range(0, below).<Object>mapToObj(Long::valueOf).toList());
    }

    private static <T> List<T> concat(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
