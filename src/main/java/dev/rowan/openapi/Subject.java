package dev.rowan.openapi;

import dev.rowan.engine.View;
import dev.rowan.query.Reach;
import dev.rowan.table.Column;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.Type;
import dev.rowan.table.reference.Relation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** One table as the audience knows it: what they may do, and the names that their requests may use. */
final class Subject {
    static final String TABLE = "/v1/tables/{table}";
    static final String ROWS = TABLE + "/rows";
    static final String ROW = ROWS + "/{key}";

    /** Of each kind of name that goes through relations. Their number can grow as a power of the tables'. */
    static final int MAX_RELATED_NAMES = 1_000;

    private final View view;
    private final Audience audience;
    private final Names names;
    private final Table table;

    Subject(View view, Audience audience, Names names, Table table) {
        this.view = view;
        this.audience = audience;
        this.names = names;
        this.table = table;
    }

    String tag() {
        return names.of(table);
    }

    String name(String part) {
        return names.of(table, part);
    }

    String name(Relation relation, String part) {
        return names.of(relation.to(), part);
    }

    Schema schema() {
        return table.schema();
    }

    Schema asWritten() {
        return audience.asWritten(table);
    }

    boolean mayCall(String method, String template) {
        return audience.mayCall(method, template, table);
    }

    boolean reads() {
        return mayCall("GET", ROWS);
    }

    /** The operations of a batch that are granted. */
    List<String> batchOperations() {
        Map<String, Boolean> granted = new LinkedHashMap<>();
        granted.put("insert", mayCall("POST", ROWS));
        granted.put("put", mayCall("PUT", ROW));
        granted.put("patch", mayCall("PATCH", ROW));
        granted.put("delete", mayCall("DELETE", ROW));
        granted.values().removeIf(open -> !open);
        return List.copyOf(granted.keySet());
    }

    List<String> columns(Predicate<Type> fits) {
        return schema().columns().stream()
                .filter(column -> fits.test(column.type()))
                .map(Column::name)
                .toList();
    }

    /** Those to tables that the audience may read. */
    List<Relation> relations() {
        return reads() ? relations(table) : List.of();
    }

    /** The paths that can be embedded, the shortest first. */
    List<String> embeds() {
        List<String> paths = new ArrayList<>();
        Map<String, Table> level = Map.of("", table);
        for (int depth = 0; depth < Reach.MAX_LEVELS; depth++) {
            Map<String, Table> next = new LinkedHashMap<>();
            for (Map.Entry<String, Table> from : level.entrySet()) {
                for (Relation relation : relations(from.getValue())) {
                    if (paths.size() == MAX_RELATED_NAMES) {
                        return paths;
                    }
                    paths.add(from.getKey() + relation.name());
                    next.put(from.getKey() + relation.name() + ".", relation.to());
                }
            }
            level = next;
        }
        return paths;
    }

    /** The columns of the related tables, each after its relation and a dot. */
    Map<String, Type> relatedColumns(Predicate<Relation> followed) {
        Map<String, Type> types = new LinkedHashMap<>();
        relations().stream()
                .filter(followed)
                .flatMap(relation -> relation.to().schema().columns().stream()
                        .map(column -> Map.entry(relation.name() + "." + column.name(), column.type())))
                .limit(MAX_RELATED_NAMES)
                .forEach(column -> types.put(column.getKey(), column.getValue()));
        return types;
    }

    /**
     * What rows can be sorted and grouped by: their own columns, then those of the rows that they refer to. That leaves
     * out {@code customer.id} beside {@code customer_id}, since a generator would give the two one field.
     */
    Map<String, Type> comparable(Predicate<Type> fits) {
        Map<String, Type> types = new LinkedHashMap<>();
        schema().columns().forEach(column -> types.put(column.name(), column.type()));
        Set<String> taken = types.keySet().stream().map(Names::folded).collect(Collectors.toCollection(HashSet::new));
        relatedColumns(relation -> !relation.isInverse()).forEach((name, type) -> {
            if (taken.add(Names.folded(name))) {
                types.put(name, type);
            }
        });
        types.values().removeIf(type -> type == Type.JSON || !fits.test(type));
        return types;
    }

    Map<String, Type> comparable() {
        return comparable(type -> true);
    }

    private List<Relation> relations(Table from) {
        return view.relations(from.name()).stream()
                .filter(relation -> audience.mayCall("GET", ROWS, relation.to()))
                .limit(MAX_RELATED_NAMES)
                .toList();
    }
}
