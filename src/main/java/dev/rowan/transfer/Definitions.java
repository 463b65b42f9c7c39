package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.Index;
import dev.rowan.table.Literals;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import dev.rowan.transfer.infer.Numbers;
import dev.rowan.tree.Caps;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tables, columns and indexes as JSON. What is written can be read again. A null member counts as left out. */
public final class Definitions {
    private Definitions() {}

    public static Schema readTable(byte[] body) {
        return JsonRequests.read(body, Definitions::table);
    }

    public static Column readColumn(byte[] body) {
        return JsonRequests.read(body, Definitions::column);
    }

    public static Index readIndex(byte[] body) {
        return JsonRequests.read(body, Definitions::index);
    }

    /** Writes the members of the definition. */
    public static void write(Schema schema, JsonGenerator json) throws IOException {
        json.writeStringField("name", schema.name());
        Json.writeTexts(json, "key", schema.key());
        json.writeArrayFieldStart("columns");
        for (Column column : schema.columns()) {
            write(column, json);
        }
        json.writeEndArray();
        if (schema.caps().any()) {
            json.writeObjectFieldStart("tree");
            writeLimit(json, "maxLeafRows", schema.caps().maxLeafRows(), Caps.UNLIMITED);
            writeLimit(json, "maxInternalKeys", schema.caps().maxInternalKeys(), Caps.UNLIMITED);
            json.writeEndObject();
        }
        json.writeArrayFieldStart("indexes");
        for (Index index : schema.indexes()) {
            json.writeStartObject();
            write(index, json);
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    /** Writes the members of the definition. */
    public static void write(Index index, JsonGenerator json) throws IOException {
        json.writeStringField("name", index.name());
        Json.writeTexts(json, "columns", index.columns());
        json.writeBooleanField("unique", index.unique());
        if (index.search()) {
            json.writeBooleanField("search", true);
        }
    }

    private static void write(Column column, JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeStringField("name", column.name());
        json.writeStringField("type", column.type().label());
        json.writeBooleanField("nullable", column.nullable());
        writeLimit(json, "min", column.min(), Column.NO_MIN);
        writeLimit(json, "max", column.max(), Column.NO_MAX);
        writeLimit(json, "maxBytes", column.maxBytes(), Column.NO_MAX_BYTES);
        json.writeEndObject();
    }

    private static void writeLimit(JsonGenerator json, String name, long limit, long unset) throws IOException {
        if (limit != unset) {
            json.writeNumberField(name, limit);
        }
    }

    private static Schema table(JsonParser parser) throws IOException {
        String name = null;
        List<Column> columns = null;
        List<String> key = null;
        Caps caps = Caps.NONE;
        List<Index> indexes = List.of();
        expect(parser, JsonToken.START_OBJECT, "a table's definition", "an object");
        for (String member; (member = nextMember(parser)) != null; ) {
            switch (member) {
                case "name" -> name = text(parser);
                case "columns" -> columns = list(parser, Definitions::column);
                case "key" -> key = list(parser, Definitions::text);
                case "tree" -> caps = caps(parser);
                case "indexes" -> indexes = list(parser, Definitions::index);
                default -> throw unknown(member, "a table", "name, columns, key, tree and indexes");
            }
        }
        return new Schema(
                given(name, "a table", "name"),
                given(columns, "a table", "columns"),
                given(key, "a table", "key"),
                caps,
                indexes);
    }

    private static Column column(JsonParser parser) throws IOException {
        String name = null;
        String type = null;
        boolean nullable = false;
        long min = Column.NO_MIN;
        long max = Column.NO_MAX;
        int maxBytes = Column.NO_MAX_BYTES;
        expect(
                parser,
                JsonToken.START_OBJECT,
                "a column",
                "an object such as {\"name\": \"id\", \"type\": \"integer\"}");
        for (String member; (member = nextMember(parser)) != null; ) {
            switch (member) {
                case "name" -> name = text(parser);
                case "type" -> type = text(parser);
                case "nullable" -> nullable = flag(parser);
                case "min" -> min = whole(parser);
                case "max" -> max = whole(parser);
                case "maxBytes" -> maxBytes = size(parser);
                default -> throw unknown(member, "a column", "name, type, nullable, min, max and maxBytes");
            }
        }
        String known = given(name, "a column", "name");
        return new Column(
                known,
                type(given(type, "column " + Refusal.quote(known), "type"), known),
                nullable,
                min,
                max,
                maxBytes);
    }

    private static Type type(String label, String column) {
        List<String> labels = Stream.of(Type.values()).map(Type::label).toList();
        if (!labels.contains(label)) {
            throw invalid(Refusal.quote(label) + " is not a type; the types are " + String.join(", ", labels))
                    .inColumn(column);
        }
        return Type.values()[labels.indexOf(label)];
    }

    private static Index index(JsonParser parser) throws IOException {
        String name = null;
        List<String> columns = null;
        boolean unique = false;
        boolean search = false;
        expect(parser, JsonToken.START_OBJECT, "an index", "an object");
        for (String member; (member = nextMember(parser)) != null; ) {
            switch (member) {
                case "name" -> name = text(parser);
                case "columns" -> columns = list(parser, Definitions::text);
                case "unique" -> unique = flag(parser);
                case "search" -> search = flag(parser);
                default -> throw unknown(member, "an index", "name, columns, unique and search");
            }
        }
        return new Index(given(name, "an index", "name"), given(columns, "an index", "columns"), unique, search);
    }

    private static Caps caps(JsonParser parser) throws IOException {
        int rows = Caps.UNLIMITED;
        int keys = Caps.UNLIMITED;
        expect(parser, JsonToken.START_OBJECT, "\"tree\"", "an object");
        for (String member; (member = nextMember(parser)) != null; ) {
            switch (member) {
                case "maxLeafRows" -> rows = size(parser);
                case "maxInternalKeys" -> keys = size(parser);
                default -> throw unknown(member, "\"tree\"", "maxLeafRows and maxInternalKeys");
            }
        }
        return new Caps(rows, keys);
    }

    private static @Nullable String nextMember(JsonParser parser) throws IOException {
        String member = Json.nextMember(parser);
        while (member != null && parser.currentToken() == JsonToken.VALUE_NULL) {
            member = Json.nextMember(parser);
        }
        return member;
    }

    private static <T> List<T> list(JsonParser parser, Json.Reading<T> item) throws IOException {
        String name = subject(parser);
        expect(parser, JsonToken.START_ARRAY, name, "an array");
        List<T> items = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            if (items.size() == Schema.MAX_COLUMNS) {
                throw invalid(name + " has more than the limit of " + Schema.MAX_COLUMNS + " entries");
            }
            items.add(item.read(parser));
        }
        return items;
    }

    private static String text(JsonParser parser) throws IOException {
        expect(parser, JsonToken.VALUE_STRING, subject(parser), "a string");
        return parser.getText();
    }

    private static boolean flag(JsonParser parser) throws IOException {
        if (parser.currentToken() != JsonToken.VALUE_TRUE) {
            expect(parser, JsonToken.VALUE_FALSE, subject(parser), "true or false");
        }
        return parser.getBooleanValue();
    }

    private static long whole(JsonParser parser) throws IOException {
        OptionalLong value =
                parser.currentToken().isScalarValue() ? Numbers.wholeValue(parser.getText()) : OptionalLong.empty();
        if (value.isEmpty()) {
            throw invalid(
                    subject(parser) + " must be " + Literals.expected(Type.INTEGER) + ", not " + Json.describe(parser));
        }
        return value.getAsLong();
    }

    /** Anything past an int is as good as no limit, and anything below 0 is refused later. */
    private static int size(JsonParser parser) throws IOException {
        return (int) Math.max(-1, Math.min(Integer.MAX_VALUE, whole(parser)));
    }

    private static String subject(JsonParser parser) throws IOException {
        return parser.currentName() == null ? "a column's name" : '"' + parser.currentName() + '"';
    }

    private static void expect(JsonParser parser, JsonToken token, String subject, String wanted) throws IOException {
        if (parser.currentToken() != token) {
            throw invalid(subject + " must be " + wanted + ", not " + Json.describe(parser));
        }
    }

    private static <T> T given(@Nullable T value, String owner, String member) {
        if (value == null) {
            throw invalid(owner + " needs \"" + member + '"');
        }
        return value;
    }

    private static Refusal unknown(String member, String owner, String known) {
        return invalid(owner + " has no member " + Refusal.quote(member) + "; it has " + known);
    }

    private static Refusal invalid(String fault) {
        return new Refusal(Code.INVALID_SCHEMA, fault);
    }
}
