package dev.rowan.openapi;

import static dev.rowan.openapi.Nodes.arrayOf;
import static dev.rowan.openapi.Nodes.node;
import static dev.rowan.openapi.Nodes.type;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rowan.table.Index;
import dev.rowan.table.Type;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** A table's parameters, made from the general ones: a family becomes one for each column, and a name a choice. */
final class Parameters {
    /** The path has the first two. The others change the reply's type, and stay with the general routes. */
    private static final Set<String> LEFT_OUT = Set.of("table", "key", "explain", "Prefer");

    /** On a write, these tell of stored rows. */
    private static final Set<String> NEED_READ = Set.of(
            "filters",
            "related",
            "where",
            "search",
            "searchIn",
            "sort",
            "order",
            "returning",
            "If-Match",
            "If-None-Match");

    /** The members of a group that hold a value for each column. */
    private static final List<String> RESULTS = List.of("group", "sum", "avg", "min", "max", "distinct");

    private final Subject subject;

    Parameters(Subject subject) {
        this.subject = subject;
    }

    List<ObjectNode> of(ObjectNode general, boolean ofAggregate) {
        String name = general.get("name").asText();
        if (LEFT_OUT.contains(name) || (NEED_READ.contains(name) && !subject.reads())) {
            return List.of();
        }
        return switch (name) {
            case "filters" -> filters("where.", subject.columns(type -> true));
            case "related" ->
                filters("related.", subject.relatedColumns(relation -> true).keySet());
            case "having.COLUMN" -> filters("having.", results());
            case "increments" -> family("increment.", subject.columns(Type::isNumber), type("number"));
            case "bucket.COLUMN" ->
                family("bucket.", subject.comparable(Parameters::hasBuckets).keySet(), type("string"));
            // The table exists, so its types are settled.
            case "type.COLUMN" -> List.of();
            case "on" -> {
                List<String> unique = subject.schema().indexes().stream()
                        .filter(Index::unique)
                        .map(Index::name)
                        .toList();
                yield unique.isEmpty() ? List.of() : List.of(general.<ObjectNode>set("schema", Nodes.choice(unique)));
            }
            case "sort" -> listing(general, ofAggregate ? results() : names(name));
            case "select", "embed", "searchIn", "increment", "group", "sum", "avg", "min", "max", "distinct" ->
                listing(general, names(name));
            default -> List.of(general);
        };
    }

    /** What a parameter that lists columns or relations may hold. */
    Collection<String> names(String parameter) {
        return switch (parameter) {
            case "select" -> subject.columns(type -> true);
            case "embed" -> subject.embeds();
            case "searchIn" -> subject.columns(type -> type == Type.TEXT);
            case "increment" -> subject.columns(Type::isNumber);
            case "sum", "avg" -> subject.comparable(Type::isNumber).keySet();
            default -> subject.comparable().keySet();
        };
    }

    private List<String> results() {
        List<String> results = new ArrayList<>(List.of("count"));
        for (String kind : RESULTS) {
            names(kind).forEach(column -> results.add(kind + "." + column));
        }
        return results;
    }

    private static boolean hasBuckets(Type type) {
        return type.isNumber() || type == Type.DATE || type == Type.TIMESTAMP;
    }

    private static List<ObjectNode> listing(ObjectNode general, Collection<String> names) {
        return names.isEmpty() ? List.of() : List.of(general.<ObjectNode>set("schema", arrayOf(Nodes.choice(names))));
    }

    private static List<ObjectNode> filters(String prefix, Collection<String> columns) {
        return family(prefix, columns, Nodes.ref("Filters"));
    }

    private static List<ObjectNode> family(String prefix, Collection<String> columns, ObjectNode schema) {
        return columns.stream()
                .map(column ->
                        node().put("name", prefix + column).put("in", "query").<ObjectNode>set("schema", schema))
                .toList();
    }
}
