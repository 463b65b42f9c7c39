package dev.rowan.query;

import dev.rowan.table.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Random conditions, referred columns and embeds over a {@link Web}, as JSON and as SQL. One serves one question. */
final class RandomJoins {
    /** Something in both languages. */
    record Both<T>(T json, String sql) {}

    /** An embed, and the SQL for one row's related rows, which takes that row's columns as its arguments. */
    record Nest(Web.Edge edge, Map<String, Object> json, String sql, List<Nest> nests) {}

    /** Numbered from 1. */
    final List<Object> arguments = new ArrayList<>();

    private final Twins twins;
    private final Web web;
    private final Random random;

    RandomJoins(Twins twins, Web web, Random random) {
        this.twins = twins;
        this.web = web;
        this.random = random;
    }

    /** On the node, whose name in SQL is x and its depth. */
    Both<Object> condition(Web.Node node, int depth, int levels) throws Exception {
        String alias = "x" + depth + ".";
        int kind = levels == 0 ? 0 : random.nextInt(7);
        if (kind == 1) {
            Both<Object> part = condition(node, depth, levels - 1);
            return new Both<>(Map.of("not", part.json), "not (" + part.sql + ")");
        }
        if (kind == 2 || kind == 3) {
            String word = kind == 2 ? "and" : "or";
            Both<Object> first = condition(node, depth, levels - 1);
            Both<Object> second = condition(node, depth, levels - 1);
            return new Both<>(
                    Map.of(word, List.of(first.json, second.json)),
                    "(" + first.sql + ") " + word + " (" + second.sql + ")");
        }
        if (kind == 0 && node != web.t) {
            Field field = random.nextBoolean() ? Web.VALUE : Field.any(node.key(), random);
            String op = Field.any(RandomFilters.COMPARISONS, random);
            Object value = field.pick(random);
            return new Both<>(
                    Map.of("column", field.name(), "op", op, "value", value),
                    alias + field.name() + " " + RandomFilters.SIGNS.get(op) + " " + value);
        }
        if (kind == 0 && depth < 4 && arguments.isEmpty()) {
            return anyTestOfTwins();
        }
        Web.Edge edge = Field.any(web.from(node), random);
        Both<Object> where = kind == 0 || random.nextInt(5) == 0 ? null : condition(edge.to(), depth + 1, levels - 1);
        return new Both<>(
                where == null
                        ? Map.of("related", edge.name())
                        : new TreeMap<>(Map.of("where", where.json, "related", edge.name())).descendingMap(),
                "exists (select 1 from %s x%d where %s and (%s))"
                        .formatted(
                                edge.to().name(),
                                depth + 1,
                                edge.on(alias, "x" + (depth + 1) + "."),
                                where == null ? "true" : where.sql));
    }

    /** A column of a row that is up to so many references away, for a node that has references. */
    Both<Field> referred(Web.Node node, int depth, int levels) {
        Web.Edge edge = Field.any(
                web.from(node).stream().filter(each -> !each.isToMany()).toList(), random);
        String alias = "x" + (depth + 1);
        Field own =
                edge.to() == web.t ? twins.some(1, type -> type != Type.JSON).get(0) : Web.VALUE;
        Both<Field> column = levels > 1 && edge.to() != web.t && random.nextBoolean()
                ? referred(edge.to(), depth + 1, levels - 1)
                : new Both<>(own, alias + "." + own.name());
        Field field = column.json;
        return new Both<>(
                new Field(edge.name() + "." + field.name(), field.type(), true, field.wide(), field.values()),
                "(select %s from %s %s where %s)"
                        .formatted(column.sql, edge.to().name(), alias, edge.on("x" + depth + ".", alias + ".")));
    }

    /** Puts a random order into the query, and returns it in SQL. */
    String sort(Web.Node node, Map<String, Object> query) {
        List<String> names = new ArrayList<>();
        List<String> terms = new ArrayList<>();
        String direction = random.nextBoolean() ? "asc" : "desc";
        for (int left = node == web.t ? 0 : random.nextInt(3); left > 0; left--) {
            Both<Field> column = random.nextBoolean() ? referred(node, 0, 3) : new Both<>(Web.VALUE, "x0.v");
            names.add(column.json.name());
            terms.add(column.sql);
        }
        node.key().forEach(key -> terms.add("x0." + key.name()));
        query.put("sort", names);
        query.put("order", List.of(direction));
        return terms.stream().map(term -> term + " " + direction).collect(Collectors.joining(", "));
    }

    List<Nest> embeds(Web.Node node, int levels) throws Exception {
        List<Nest> nests = new ArrayList<>();
        for (Web.Edge edge : web.from(node)) {
            if (levels > 0 && random.nextInt(4) == 0) {
                Map<String, Object> json = new LinkedHashMap<>(Map.of("relation", edge.name()));
                String where = "true";
                if (edge.to() != web.t && random.nextBoolean()) {
                    // From this depth on, conditions take no arguments.
                    Both<Object> condition = condition(edge.to(), 4, 2);
                    json.put("where", condition.json);
                    where = condition.sql.replace("x4", "x0");
                }
                String order = sort(edge.to(), json);
                int limit = random.nextBoolean() ? 1 + random.nextInt(3) : 1_000_000;
                List<Nest> inner = embeds(edge.to(), levels - 1);
                json.putAll(Map.of(
                        "limit", limit, "embed", inner.stream().map(Nest::json).toList()));
                String marks = String.join(", ", Collections.nCopies(edge.own().size(), "?"));
                String sql = "select %s from %s x0 where (%s) = (%s) and (%s) order by %s limit %d"
                        .formatted(
                                edge.to().columns("x0."),
                                edge.to().name(),
                                Web.list("x0.", edge.theirs()),
                                marks,
                                where,
                                order,
                                limit);
                nests.add(new Nest(edge, json, sql, inner));
            }
        }
        return nests;
    }

    /** Any condition of the test for one table. Its columns' names are that table's alone. */
    private Both<Object> anyTestOfTwins() throws Exception {
        RandomFilters filters;
        do {
            filters = new RandomFilters(twins, random);
        } while (filters.parameters.size() != 1
                || !filters.parameters.get(0).getKey().equals("where"));
        arguments.addAll(filters.arguments);
        return new Both<>(Twins.JSON.readTree(filters.parameters.get(0).getValue()), filters.sql);
    }
}
