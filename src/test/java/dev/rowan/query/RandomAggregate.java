package dev.rowan.query;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rowan.table.Type;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A random aggregate, as parameters and as SQL, and how to read its reply as SQLite's rows. */
final class RandomAggregate {
    private static final long MICROS_PER_DAY = 86_400_000_000L;

    /** @param name as a sort or a condition has it, or null if SQLite cannot judge those */
    private record Result(String name, String sql, Function<JsonNode, Object> read) {}

    final List<Map.Entry<String, String>> parameters = new ArrayList<>();
    final String sql;

    private final List<Result> results = new ArrayList<>();
    private final Random random;

    RandomAggregate(Twins twins, String where, Random random) {
        this.random = random;
        twins.some(random.nextInt(3), type -> type != Type.JSON).forEach(this::group);
        List<String> groups = results.stream().map(Result::sql).toList();
        results.add(new Result("count", "count(*)", row -> row.get("count").longValue()));
        twins.some(random.nextInt(3), Type::isNumber).forEach(this::sum);
        List<Result> numbers = results.subList(groups.size(), results.size()).stream()
                .filter(result -> result.name != null)
                .toList();
        for (String kind : List.of("min", "max")) {
            for (Field field : twins.some(random.nextInt(2), type -> type != Type.JSON)) {
                add(kind, field, kind + "(" + field.name() + ")", field::read);
            }
        }
        for (Field field : twins.some(random.nextInt(3), type -> type != Type.JSON)) {
            add("distinct", field, "count(distinct " + field.name() + ")", JsonNode::longValue);
        }
        this.sql = "select " + results.stream().map(Result::sql).collect(Collectors.joining(", ")) + " from t where "
                + where + (groups.isEmpty() ? "" : " group by " + String.join(", ", groups)) + having(numbers)
                + order(groups);
    }

    /** The two zeros are one value, and either may stand for it. */
    static Object plain(Object value) {
        return value instanceof Double number ? number + 0.0 : value;
    }

    List<Object> read(JsonNode row) {
        return results.stream().map(result -> result.read.apply(row)).toList();
    }

    private void add(String kind, Field field, String expression, Function<JsonNode, Object> read) {
        parameters.add(Map.entry(kind, field.name()));
        results.add(new Result(kind + "." + field.name(), expression, row -> {
            JsonNode value = row.get(kind).get(field.name());
            return value.isNull() ? null : read.apply(value);
        }));
    }

    private void group(Field field) {
        String name = field.name();
        String period = Field.any(List.of("hour", "day", "week", "month", "year"), random);
        String bucket = null;
        String expression = name;
        if (random.nextBoolean() && field.type() == Type.DATE) {
            bucket = period;
            expression = firstDay(name, period);
        } else if (random.nextBoolean() && field.type() == Type.TIMESTAMP) {
            bucket = period;
            String day = "date(" + floor(name, MICROS_PER_DAY) + " / 1000000, 'unixepoch')";
            expression = period.equals("hour")
                    ? floor(name, MICROS_PER_DAY / 24)
                    : "unixepoch(" + firstDay(day, period) + ") * 1000000";
        } else if (random.nextBoolean() && !field.wide() && field.type().isNumber()) {
            bucket = field.type() == Type.INTEGER ? "7" : "2.5";
            expression = field.type() == Type.INTEGER ? floor(name, 7) : "floor(" + name + " / 2.5) * 2.5";
        }
        if (bucket != null) {
            parameters.add(Map.entry("bucket." + name, bucket));
        }
        add("group", field, expression, field::read);
    }

    private static String floor(String value, long width) {
        return "(" + value + " - (" + value + " % " + width + " + " + width + ") % " + width + ")";
    }

    private static String firstDay(String day, String period) {
        return switch (period) {
            case "week" -> "date(" + day + ", '-6 days', 'weekday 1')";
            case "month", "year" -> "date(" + day + ", 'start of " + period + "')";
            default -> day;
        };
    }

    private void sum(Field field) {
        String name = field.name();
        if (!field.wide()) {
            add("sum", field, "sum(" + name + ")", field::read);
            add("avg", field, "avg(" + name + ")", JsonNode::doubleValue);
        } else if (field.type() == Type.INTEGER) {
            // SQLite's sum overflows, so it adds the halves, and carries.
            parameters.add(Map.entry("sum", name));
            String low = "sum(" + name + " & 4294967295)";
            results.add(new Result(
                    null,
                    "(sum(" + name + " >> 32) + (" + low + " >> 32)) || ' ' || (" + low + " & 4294967295)",
                    row -> {
                        JsonNode value = row.get("sum").get(name);
                        BigInteger sum = value.bigIntegerValue();
                        return value.isNull() ? null : sum.shiftRight(32) + " " + (sum.longValue() & 0xFFFF_FFFFL);
                    }));
        }
    }

    private String having(List<Result> numbers) {
        if (random.nextInt(3) > 0) {
            return "";
        }
        Result result = Field.any(numbers, random);
        String op = Field.any(RandomFilters.COMPARISONS, random);
        int operand = random.nextInt(12) - 2;
        parameters.add(Map.entry("having." + result.name, op + "." + operand));
        return " having " + result.sql + " " + RandomFilters.SIGNS.get(op) + " " + operand;
    }

    private String order(List<String> groups) {
        List<String> terms = new ArrayList<>();
        List<Result> sortable =
                results.stream().filter(result -> result.name != null).toList();
        for (int sorts = random.nextInt(3); sorts > 0; sorts--) {
            Result result = Field.any(sortable, random);
            String direction = random.nextBoolean() ? "asc" : "desc";
            parameters.add(Map.entry("sort", result.name));
            parameters.add(Map.entry("order", direction));
            terms.add(result.sql + " " + direction);
        }
        if (terms.isEmpty() && random.nextInt(3) == 0) {
            parameters.add(Map.entry("order", "desc"));
            groups.forEach(group -> terms.add(group + " desc"));
        }
        terms.addAll(groups);
        return terms.isEmpty() ? "" : " order by " + String.join(", ", terms);
    }
}
