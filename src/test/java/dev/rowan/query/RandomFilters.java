package dev.rowan.query;

import dev.rowan.table.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Random filters of every kind, as parameters and as SQL. */
final class RandomFilters {
    static final Map<String, String> SIGNS =
            Map.of("eq", "=", "ne", "<>", "gt", ">", "gte", ">=", "lt", "<", "lte", "<=");
    static final List<String> COMPARISONS = List.of("eq", "ne", "gt", "gte", "lt", "lte");

    private static final List<String> ORDERED =
            List.of("eq", "eq", "eq", "ne", "gt", "gte", "lt", "lte", "in", "in", "is");
    private static final List<String> TEXTUAL = List.of("prefix", "suffix", "contains", "ieq", "iprefix", "icontains");
    private static final List<List<Object>> PATHS = List.of(
            List.of(),
            List.of("a"),
            List.of("b"),
            List.of(0),
            List.of(1),
            List.of("a", "b"),
            List.of("b", 2),
            List.of(2, "a"));

    /** A condition in both languages. */
    private record Both(Map<String, Object> json, String sql) {}

    final List<Map.Entry<String, String>> parameters = new ArrayList<>();

    /** Numbered from 1 in {@link #sql}. */
    final List<Object> arguments = new ArrayList<>();

    final String sql;

    private final Twins twins;
    private final Random random;

    RandomFilters(Twins twins, Random random) {
        this.twins = twins;
        this.random = random;
        List<String> parts = new ArrayList<>(List.of("true"));
        // Along an index, so that its leading columns are often bound.
        List<Field> columns = twins.indexes.isEmpty() || random.nextBoolean()
                ? twins.some(2, type -> type != Type.JSON)
                : Field.any(twins.indexes, random);
        columns.stream().limit(random.nextInt(3)).forEach(field -> parts.add(inUrl(field)));
        if (random.nextBoolean()) {
            Both condition =
                    condition(random.nextInt(4), random.nextInt(3) == 0 ? Field.any(twins.fields, random) : null);
            parameters.add(Map.entry("where", Twins.text(condition.json)));
            parts.add(condition.sql);
        }
        if (random.nextInt(4) == 0) {
            parts.add(search());
        }
        this.sql = parts.stream().collect(Collectors.joining(") and (", "(", ")"));
    }

    private String search() {
        List<Field> named = twins.some(random.nextInt(3), type -> type == Type.TEXT);
        List<Field> columns = named.isEmpty() ? twins.some(twins.fields.size(), type -> type == Type.TEXT) : named;
        String words = columns.isEmpty() || random.nextBoolean()
                ? Field.text(3, random)
                : (String) Field.any(columns, random).pick(random);
        parameters.add(Map.entry("search", words));
        named.forEach(field -> parameters.add(Map.entry("searchIn", field.name())));
        return Stream.concat(Stream.of(bind(words)), Twins.names(columns).stream())
                .collect(Collectors.joining(", ", "has_words(", ")"));
    }

    private String inUrl(Field field) {
        Both test = test(field);
        String not = random.nextInt(5) == 0 ? "not." : "";
        String name = "where." + field.name();
        if (!(test.json.get("value") instanceof List<?> list)) {
            parameters.add(Map.entry(name, not + test.json.get("op") + "." + test.json.get("value")));
        } else if (random.nextBoolean()
                && list.stream().noneMatch(value -> value.toString().contains(","))) {
            parameters.add(Map.entry(
                    name, not + "anyof." + list.stream().map(String::valueOf).collect(Collectors.joining(","))));
        } else {
            list.forEach(value -> parameters.add(Map.entry(name, not + "in." + value)));
        }
        return not.isEmpty() ? test.sql : "not (" + test.sql + ")";
    }

    /** Of one column, if one is given, so that its ranges overlap and nest. */
    private Both condition(int depth, Field only) {
        String kind = depth == 0 ? "test" : Field.any(List.of("and", "or", "not", "test"), random);
        if (kind.equals("test")) {
            Field field = only != null ? only : Field.any(twins.fields, random);
            return field.type() == Type.JSON ? inside(field) : test(field);
        }
        if (kind.equals("not")) {
            Both part = condition(depth - 1, only);
            return new Both(Map.of("not", part.json), "not (" + part.sql + ")");
        }
        List<Both> parts = Stream.generate(() -> condition(depth - 1, only))
                .limit(1 + random.nextInt(3))
                .toList();
        return new Both(
                Map.of(kind, parts.stream().map(Both::json).toList()),
                parts.stream().map(Both::sql).collect(Collectors.joining(") " + kind + " (", "(", ")")));
    }

    private Both test(Field field) {
        String op = Field.any(field.type() == Type.TEXT && random.nextBoolean() ? TEXTUAL : ORDERED, random);
        if (op.equals("is")) {
            return nullTest(field, null, field.name());
        }
        if (op.equals("in")) {
            List<Object> list = Stream.generate(() -> field.operand(random))
                    .limit(1 + random.nextInt(5))
                    .toList();
            return new Both(
                    json(field, null, op, list),
                    list.stream()
                            .map(value -> bind(field.inSqlite(value)))
                            .collect(Collectors.joining(", ", field.name() + " in (", ")")));
        }
        Object value = TEXTUAL.contains(op) && random.nextBoolean() ? Field.text(2, random) : field.operand(random);
        return new Both(json(field, null, op, value), compare(field.name(), op, bind(field.inSqlite(value))));
    }

    private Both inside(Field field) {
        List<Object> path = Field.any(PATHS, random);
        String at = field.name()
                + path.stream()
                        .map(step -> step instanceof Integer ? "[" + step + "]" : "." + step)
                        .collect(Collectors.joining("", ", '$", "'"));
        Object value = Field.any(Field.SCALARS, random);
        String op = Field.any(value instanceof String && random.nextBoolean() ? TEXTUAL : ORDERED, random);
        if (op.equals("is")) {
            return nullTest(field, path, "json_extract(" + at + ")");
        }
        if (op.equals("in")) {
            List<Object> list = List.of(value, Field.any(Field.SCALARS, random), Field.any(Field.SCALARS, random));
            return new Both(
                    json(field, path, op, list),
                    list.stream()
                            .map(each -> ofKind(at, each) + " = " + bind(each))
                            .collect(Collectors.joining(" or ")));
        }
        return new Both(json(field, path, op, value), compare(ofKind(at, value), op, bind(value)));
    }

    private static String ofKind(String at, Object value) {
        String kinds =
                value instanceof String ? "'text'" : value instanceof Boolean ? "'true', 'false'" : "'integer', 'real'";
        return "(case when json_type(" + at + ") in (" + kinds + ") then json_extract(" + at + ") end)";
    }

    private Both nullTest(Field field, List<Object> path, String expression) {
        boolean isNull = random.nextBoolean();
        return new Both(
                json(field, path, "is", isNull ? "null" : "notnull"),
                expression + (isNull ? " is null" : " is not null"));
    }

    /** SQLite's functions of text stop at a NUL, so these work on its bytes in hexadecimal, with a mark after each. */
    private static String compare(String value, String op, String operand) {
        if (SIGNS.containsKey(op)) {
            return value + " " + SIGNS.get(op) + " " + operand;
        }
        String fold = op.startsWith("i") ? "fold" : "";
        String before = op.endsWith("contains") || op.equals("suffix") ? "'*'" : "''";
        String after = op.endsWith("contains") || op.endsWith("prefix") ? "'*'" : "''";
        return "bytes(" + fold + "(" + value + ")) glob " + before + " || bytes(" + fold + "(" + operand + ")) || "
                + after;
    }

    private static Map<String, Object> json(Field field, List<Object> path, String op, Object value) {
        Map<String, Object> test = new LinkedHashMap<>(Map.of("column", field.name(), "op", op, "value", value));
        if (path != null) {
            test.put("path", path);
        }
        return test;
    }

    private String bind(Object value) {
        arguments.add(value);
        return "?" + arguments.size();
    }
}
