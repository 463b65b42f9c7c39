package dev.rowan.http;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.table.Code;
import dev.rowan.table.Filter;
import dev.rowan.table.Literals;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import dev.rowan.transfer.Format;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.jetty.http.QuotedQualityCSV;
import org.jspecify.annotations.Nullable;

/** What a URL says about rows: a key, filters, columns and a format. */
final class Queries {
    /** After v1, tables, the table and rows. */
    private static final int KEY_SEGMENT = 4;

    private static final Map<String, Filter.Op> OPERATORS = Map.of(
            "eq",
            Filter.Op.EQ,
            "ne",
            Filter.Op.NE,
            "gt",
            Filter.Op.GT,
            "gte",
            Filter.Op.GTE,
            "lt",
            Filter.Op.LT,
            "lte",
            Filter.Op.LTE,
            "prefix",
            Filter.Op.PREFIX,
            "in",
            Filter.Op.IN);

    private static final Map<String, Format> MEDIA_TYPES = Map.of(
            "application/json",
            Format.JSON,
            "*/*",
            Format.JSON,
            "application/x-ndjson",
            Format.NDJSON,
            "application/ndjson",
            Format.NDJSON,
            "application/jsonl",
            Format.NDJSON,
            "text/csv",
            Format.CSV,
            "text/tab-separated-values",
            Format.TSV);

    private Queries() {}

    /** A row with only its key columns set, from the path. */
    static Row key(Exchange exchange, Schema schema) {
        int given = exchange.segments() - KEY_SEGMENT;
        if (given != schema.key().size()) {
            throw Parameters.refuse("the key of " + schema.name() + " is one path segment for each of " + schema.key()
                    + ", and this path has " + given + "; write a / inside a key as %2F");
        }
        Row key = new Row(schema);
        try {
            for (int i = 0; i < given; i++) {
                String segment = exchange.segment(KEY_SEGMENT + i);
                if (segment.isEmpty()) {
                    throw Parameters.refuse("a key segment is empty; reach an empty key by a filter or a batch");
                }
                Literals.parse(key, schema.keyColumn(i), segment);
            }
        } catch (Refusal refusal) {
            throw refusal.as(Code.BAD_PARAMETER);
        }
        return key;
    }

    /** Where the row is, or null if no URL can carry its key. */
    static @Nullable String location(Row row) {
        StringBuilder path =
                new StringBuilder("/v1/tables/").append(row.schema().name()).append("/rows");
        for (int column : row.schema().keyColumns()) {
            String text = Literals.format(row, column);
            if (text.isEmpty() || text.equals(".") || text.equals("..") || text.indexOf(0) >= 0) {
                return null;
            }
            path.append('/').append(row.type(column) == Type.INTEGER ? text : Percent.encode(text));
        }
        return path.toString();
    }

    static List<Filter> filters(Parameters parameters, Schema schema) {
        List<Filter> filters = new ArrayList<>();
        try {
            for (String name : parameters.names()) {
                if (name.startsWith(Parameters.FILTER_PREFIX)) {
                    int column = schema.position(name.substring(Parameters.FILTER_PREFIX.length()), Code.BAD_PARAMETER);
                    addFilters(schema, column, parameters.all(name), filters);
                }
            }
        } catch (Refusal refusal) {
            throw refusal.as(Code.BAD_PARAMETER);
        }
        return filters;
    }

    private static void addFilters(Schema schema, int column, List<String> conditions, List<Filter> filters) {
        List<String> listed = new ArrayList<>();
        for (String condition : conditions) {
            int dot = condition.indexOf('.');
            Filter.Op op = dot < 0 ? null : OPERATORS.get(condition.substring(0, dot));
            if (condition.equals("is.null") || condition.equals("is.notnull")) {
                filters.add(Filter.of(
                        schema,
                        column,
                        condition.equals("is.null") ? Filter.Op.IS_NULL : Filter.Op.NOT_NULL,
                        List.of()));
            } else if (op == null) {
                throw schema.column(column)
                        .refuse(
                                "has the filter " + Refusal.quote(condition)
                                        + "; a filter is is.null, is.notnull, or one of eq, ne, gt, gte, lt, lte, prefix and in with a dot and a value, as in eq.7");
            } else if (op != Filter.Op.IN) {
                filters.add(Filter.of(schema, column, op, List.of(condition.substring(dot + 1))));
            } else if (schema.column(column).type() != Type.TEXT && condition.contains(",")) {
                throw schema.column(column)
                        .refuse("has the filter " + Refusal.quote(condition)
                                + "; 'in' takes one value, so repeat the parameter for each");
            } else {
                listed.add(condition.substring(dot + 1));
            }
        }
        if (!listed.isEmpty()) {
            filters.add(Filter.of(schema, column, Filter.Op.IN, listed));
        }
    }

    /** The positions of the selected columns, or of all. A name with a comma in it is selected by itself. */
    static int[] columns(Parameters parameters, Schema schema) {
        List<String> selected = parameters.all("select");
        return selected.isEmpty()
                ? IntStream.range(0, schema.columns().size()).toArray()
                : selected.stream()
                        .flatMap(names -> schema.position(names) != Schema.NO_COLUMN
                                ? Stream.of(names)
                                : Stream.of(names.split(",", -1)))
                        .mapToInt(name -> schema.position(name, Code.BAD_PARAMETER))
                        .distinct()
                        .toArray();
    }

    /** By the parameter, or else the most wanted type in Accept that rows come in, or else JSON. */
    static Format format(Exchange exchange) {
        Format named = exchange.parameters().choice("format", Format.class);
        String accept = exchange.header("Accept");
        if (named != null || accept == null) {
            return requireNonNullElse(named, Format.JSON);
        }
        QuotedQualityCSV wanted = new QuotedQualityCSV(QuotedQualityCSV.MOST_SPECIFIC_MIME_ORDERING);
        wanted.addValue(accept);
        return wanted.getValues().stream()
                .map(type -> MEDIA_TYPES.get(type.replaceFirst(";.*", "").toLowerCase(Locale.ROOT)))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(Format.JSON);
    }
}
