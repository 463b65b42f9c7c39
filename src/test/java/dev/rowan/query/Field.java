package dev.rowan.query;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rowan.table.Type;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A random column and the few values that it draws from, so that ties and matches are common.
 *
 * @param wide whether it has extremes, whose sums SQLite cannot give exactly
 */
record Field(String name, Type type, boolean nullable, boolean wide, List<Object> values) {
    static final List<Object> SCALARS = List.of(5, 5.0, -1, 2.5, 0, 1e10, "5", "", "Émile", "ab", "abc", true, false);

    private static final List<Type> TYPES = List.of(
            Type.INTEGER,
            Type.INTEGER,
            Type.TEXT,
            Type.TEXT,
            Type.TEXT,
            Type.FLOAT,
            Type.BOOLEAN,
            Type.DATE,
            Type.TIMESTAMP,
            Type.UUID,
            Type.DECIMAL,
            Type.JSON);
    private static final List<String> PIECES = List.of(
            "a",
            "ab",
            "aab",
            "B",
            "é",
            "E",
            "e\u0301",
            "ß",
            "SS",
            "%",
            "_",
            "*",
            ",",
            ".",
            " ",
            " ",
            "-",
            "\0",
            "\1",
            "東",
            "京",
            "Я",
            "я",
            "～",
            "😀",
            "7",
            "'",
            "\"",
            "a".repeat(31));
    private static final List<Long> INTEGERS =
            List.of(Long.MIN_VALUE, Long.MIN_VALUE + 1, -256L, -1L, 0L, 255L, 1L << 53, (1L << 53) + 1, Long.MAX_VALUE);
    private static final List<Double> FLOATS = List.of(
            -Double.MAX_VALUE,
            -1e300,
            -0.1,
            -Double.MIN_VALUE,
            -0.0,
            0.0,
            Double.MIN_VALUE,
            0.3,
            1e21,
            Double.MAX_VALUE);
    private static final List<String> DAYS = List.of(
            "0001-01-01",
            "1969-12-31",
            "1970-01-01",
            "2024-02-29",
            "2024-03-03",
            "2024-03-04",
            "2025-12-31",
            "2026-01-01",
            "9999-12-20");
    private static final List<String> TIMES =
            List.of("00:00:00", "00:00:00.000001", "09:30:00", "09:59:59.500", "23:59:59.999999");

    static Field random(String name, boolean inKey, Random random) {
        Type type = TYPES.get(random.nextInt(inKey ? TYPES.size() - 1 : TYPES.size()));
        boolean wide = random.nextInt(3) == 0;
        List<Object> values = Stream.generate(() -> value(type, wide, random))
                .limit(inKey ? 200 : 2 + random.nextInt(random.nextBoolean() ? 6 : 60))
                .toList();
        return new Field(name, type, !inKey && random.nextInt(3) > 0, wide, values);
    }

    static String text(int mostPieces, Random random) {
        return Stream.generate(() -> any(PIECES, random))
                .limit(random.nextInt(mostPieces + 1))
                .collect(Collectors.joining());
    }

    static <T> T any(List<T> list, Random random) {
        return list.get(random.nextInt(list.size()));
    }

    Object pick(Random random) {
        return any(values, random);
    }

    /** Mostly one that rows have. */
    Object operand(Random random) {
        return random.nextInt(4) == 0 ? value(type, wide, random) : pick(random);
    }

    /** From a value as it is sent. A timestamp is its microseconds. */
    Object inSqlite(Object value) {
        if (value == null) {
            return null;
        }
        return switch (type) {
            case BOOLEAN -> value.equals(true) ? 1L : 0L;
            case TIMESTAMP -> {
                Instant time = Instant.parse((String) value);
                yield time.getEpochSecond() * 1_000_000 + time.getNano() / 1_000;
            }
            case JSON -> Twins.text(value);
            case DECIMAL -> ((Number) value).doubleValue();
            default -> value;
        };
    }

    /** From a value in a reply. */
    Object read(JsonNode value) {
        if (value.isNull()) {
            return null;
        }
        return inSqlite(
                switch (type) {
                    case INTEGER -> value.longValue();
                    case FLOAT, DECIMAL -> value.doubleValue();
                    case BOOLEAN -> value.booleanValue();
                    case JSON -> value;
                    default -> value.textValue();
                });
    }

    private static Object value(Type type, boolean wide, Random random) {
        boolean extreme = wide && random.nextBoolean();
        return switch (type) {
            case INTEGER -> extreme ? any(INTEGERS, random) : random.nextInt(120) - 40L;
            case FLOAT -> extreme ? any(FLOATS, random) : (random.nextInt(200) - 60) / 8.0;
            case TEXT -> text(5, random);
            case BOOLEAN -> random.nextBoolean();
            case DATE -> any(DAYS, random);
            case TIMESTAMP -> any(DAYS, random) + "T" + any(TIMES, random) + "Z";
            case JSON -> json(2, random);
            case UUID -> new UUID(any(INTEGERS, random), random.nextInt(3) - 1).toString();
            case DECIMAL -> BigDecimal.valueOf(25L * (random.nextInt(200) - 60), 2);
        };
    }

    private static Object json(int depth, Random random) {
        return switch (depth == 0 ? 0 : random.nextInt(6)) {
            case 0 -> any(SCALARS, random);
            case 1 -> Arrays.asList(json(depth - 1, random), null, json(depth - 1, random));
            case 2 -> Map.of("b", json(depth - 1, random));
            default -> new TreeMap<>(Map.of("a", json(depth - 1, random), "b", json(depth - 1, random)));
        };
    }
}
