package dev.rowan.openapi;

import static dev.rowan.openapi.Nodes.arrayOf;
import static dev.rowan.openapi.Nodes.choice;
import static dev.rowan.openapi.Nodes.closed;
import static dev.rowan.openapi.Nodes.composed;
import static dev.rowan.openapi.Nodes.int64;
import static dev.rowan.openapi.Nodes.node;
import static dev.rowan.openapi.Nodes.object;
import static dev.rowan.openapi.Nodes.type;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rowan.table.Column;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import dev.rowan.table.reference.Relation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The schemas of one table's requests and replies, as far as the audience may make those. Every object and union has a
 * name. A generator would make one up, which may be that of another table's schema, or share one class between tables.
 */
final class Schemas {
    private static final List<String> OF_A_PLAN = List.of("using", "index", "sorts", "relations");

    private final Subject subject;
    private final Schema schema;
    private final List<Member> members = new ArrayList<>();

    private Schemas(Subject subject) {
        this.subject = subject;
        this.schema = subject.schema();
    }

    static Stream<Member> of(Subject subject) {
        Schemas schemas = new Schemas(subject);
        schemas.add("Row", schemas::row);
        if (subject.reads()) {
            schemas.addReads();
        }
        schemas.addWrites(subject.batchOperations());
        return schemas.members.stream();
    }

    private void addReads() {
        add("Rows", () -> withRows(unplanned("RowPage", "rows", "next"), "Row"));
        add("Count", () -> unplanned("Count", "count"));
        add("Condition", this::condition);
        add("Query", this::query);
        if (!subject.relations().isEmpty()) {
            add("Embed", () -> composed("oneOf", List.of(choice(subject.embeds()), ref("Embedding"))));
            add("Embedding", this::embedding);
        }
        if (relatedConditions().size() > 1) {
            add("Where", () -> composed("anyOf", relatedConditions()));
        }
        add("Group", this::group);
        add("Values", () -> results(type -> true, type -> Values.of(type).put("nullable", true)));
        add("Distinct", () -> results(type -> true, type -> int64()));
        if (hasSums()) {
            add("Sums", () -> results(Type::isNumber, Schemas::sum));
            add(
                    "Averages",
                    () -> results(Type::isNumber, type -> Values.of(Type.FLOAT).put("nullable", true)));
        }
        add("Groups", () -> withRows(unplanned("GroupPage", "rows", "next"), "Group"));
    }

    private void addWrites(List<String> granted) {
        if (granted.contains("insert")) {
            add("Draft", () -> sent(position -> schema.assignsKeys() && position == schema.keyColumn(0)));
            add("Insert", () -> composed("oneOf", List.of(ref("Draft"), arrayOf(ref("Draft")))));
            add("Inserted", this::inserted);
        }
        if (granted.contains("put")) {
            add(
                    "Replacement",
                    () -> sent(position ->
                            schema.key().contains(schema.column(position).name())));
        }
        if (granted.contains("patch")) {
            add("Updated", () -> withRows(Template.schema("Updated"), "Row"));
        }
        if (granted.contains("delete")) {
            add("Deleted", () -> withRows(Template.schema("Deleted"), "Row"));
        }
        if (!granted.isEmpty()) {
            add("Patch", () -> sent(position -> true));
            add("Operation", () -> operation(granted));
            add("Links", () -> closed(object(properties(schema.columns(), column -> type("integer")))));
        }
        if (hasIncrements(granted)) {
            add("Increments", () -> closed(object(properties(numbers(), column -> Values.of(column.type())))));
        }
    }

    private void add(String part, Supplier<JsonNode> value) {
        members.add(new Member(subject.name(part), value));
    }

    private ObjectNode ref(String part) {
        return Nodes.ref(subject.name(part));
    }

    /** A caller who may not read gets the key alone. */
    private List<Column> shown() {
        return schema.columns().stream()
                .filter(column -> subject.reads() || schema.key().contains(column.name()))
                .toList();
    }

    private static ObjectNode properties(List<Column> columns, Function<Column, ObjectNode> value) {
        ObjectNode properties = node();
        columns.forEach(column -> properties.set(column.name(), value.apply(column)));
        return properties;
    }

    private ObjectNode row() {
        List<Column> columns = shown();
        ObjectNode properties = properties(columns, Values::stored);
        for (Relation relation : subject.relations()) {
            ObjectNode row = Nodes.ref(subject.name(relation, "Row"));
            ObjectNode embedded = relation.isInverse()
                    ? arrayOf(row)
                    : composed("allOf", List.of(row)).put("nullable", true);
            properties.set(relation.name(), embedded.put("description", "With `embed`"));
        }
        return object(properties, columns.stream().map(Column::name).toList())
                .put("description", "With `select`, it has only those columns");
    }

    /** A row in a request, which may also leave out what is nullable or is filled in. */
    private ObjectNode sent(IntPredicate optional) {
        Schema written = subject.asWritten();
        List<String> required = IntStream.range(0, schema.columns().size())
                .filter(position -> !optional.test(position) && !written.fillsIn(position))
                .mapToObj(schema::column)
                .filter(column -> !column.nullable())
                .map(Column::name)
                .toList();
        return closed(object(properties(schema.columns(), Values::sent), required));
    }

    /** One object for both replies, since no member of a union can be read without a test or a cast. */
    private ObjectNode inserted() {
        ObjectNode properties = properties(shown(), Values::stored);
        ObjectNode key = Values.of(schema.column(schema.keyColumn(0)).type());
        ObjectNode counts = node();
        Stream.of("inserted", "updated", "ignored").forEach(name -> counts.set(name, int64()));
        counts.set("keys", arrayOf(key));
        for (Map.Entry<String, JsonNode> count : counts.properties()) {
            JsonNode column = properties.get(count.getKey());
            properties.set(
                    count.getKey(),
                    column == null
                            ? count.getValue()
                            : node().put("nullable", true)
                                    .put("description", "The column, or for an array the result"));
        }
        return object(properties)
                .put("description", "For a row, that row. For an array, the counts, and any keys that were made");
    }

    /** A general reply, less what only explain gives. */
    private static ObjectNode unplanned(String name, String... required) {
        ObjectNode properties = Template.schema(name).withObjectProperty("properties");
        return object(properties.remove(OF_A_PLAN), List.of(required));
    }

    private ObjectNode withRows(ObjectNode reply, String part) {
        reply.withObjectProperty("properties").set("rows", arrayOf(ref(part)));
        return reply;
    }

    private ObjectNode condition() {
        ObjectNode condition = closed(Template.schema("Condition"));
        ObjectNode properties = condition.withObjectProperty("properties");
        properties.set("column", choice(subject.columns(type -> true)));
        properties.withObjectProperty("and").set("items", ref("Condition"));
        properties.withObjectProperty("or").set("items", ref("Condition"));
        properties.set("not", ref("Condition"));
        List<ObjectNode> others = relatedConditions();
        if (others.isEmpty()) {
            properties.remove(List.of("related", "where"));
            return condition;
        }
        properties.set("related", relationNames());
        properties.set("where", others.size() == 1 ? others.get(0) : ref("Where"));
        return condition;
    }

    private List<ObjectNode> relatedConditions() {
        return subject.relations().stream()
                .map(relation -> Nodes.ref(subject.name(relation, "Condition")))
                .distinct()
                .toList();
    }

    private ObjectNode relationNames() {
        return choice(subject.relations().stream().map(Relation::name).toList());
    }

    private ObjectNode query() {
        ObjectNode properties = Template.schema("Query").withObjectProperty("properties");
        properties.remove("explain");
        properties.set("where", ref("Condition"));
        Parameters parameters = new Parameters(subject);
        for (String list : List.of("searchIn", "sort", "select", "embed")) {
            Collection<String> names = parameters.names(list);
            if (names.isEmpty()) {
                properties.remove(list);
            } else {
                properties.set(list, arrayOf(list.equals("embed") ? ref("Embed") : choice(names)));
            }
        }
        return closed(object(properties));
    }

    private ObjectNode embedding() {
        ObjectNode options = Template.schema("EmbedOptions");
        options.withObjectProperty("properties").set("relation", relationNames());
        return options;
    }

    private ObjectNode group() {
        ObjectNode properties = node().set("count", int64());
        Stream.of("group", "min", "max").forEach(kind -> properties.set(kind, ref("Values")));
        properties.set("distinct", ref("Distinct"));
        if (hasSums()) {
            properties.set("sum", ref("Sums"));
            properties.set("avg", ref("Averages"));
        }
        return object(properties, List.of("group", "count"));
    }

    private boolean hasSums() {
        return !subject.comparable(Type::isNumber).isEmpty();
    }

    private ObjectNode results(Predicate<Type> fits, Function<Type, ObjectNode> result) {
        ObjectNode results = node();
        subject.comparable(fits).forEach((column, type) -> results.set(column, result.apply(type)));
        return object(results);
    }

    /** One of integers can pass 64 bits. */
    private static ObjectNode sum(Type type) {
        return (type == Type.INTEGER ? type("integer") : Values.of(type)).put("nullable", true);
    }

    private List<Column> numbers() {
        return schema.columns().stream()
                .filter(column -> column.type().isNumber())
                .toList();
    }

    private boolean hasIncrements(List<String> granted) {
        return granted.contains("patch") && !numbers().isEmpty();
    }

    /** Its row requires nothing, as "key" and "link" may give any column. */
    private ObjectNode operation(List<String> granted) {
        ObjectNode operation = closed(Template.schema("Operation"));
        ObjectNode properties = operation.withObjectProperty("properties");
        properties.set("op", choice(granted));
        properties.set("table", choice(List.of(schema.name())));
        properties.set("row", ref("Patch"));
        properties.set("link", ref("Links"));
        properties.set("increment", ref("Increments"));
        properties.set("where", ref("Condition"));
        if (!hasIncrements(granted)) {
            properties.remove("increment");
        }
        if (!subject.reads()) {
            properties.remove(List.of("where", "ifMatch"));
        }
        return operation;
    }
}
