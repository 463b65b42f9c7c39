package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Command;
import dev.rowan.engine.Link;
import dev.rowan.engine.Operation;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.View;
import dev.rowan.page.Header;
import dev.rowan.query.condition.Condition;
import dev.rowan.table.Code;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a batch. An operation's row may come before its table, so it is passed over and read afterwards. */
final class JsonBatch {
    private static final String SHAPE =
            "a batch is {\"operations\": [{\"op\": \"insert\", \"table\": …, \"row\": …}, …]}";

    private static final List<String> STRUCTURES = List.of("key", "row", "increment", "where", "link");

    private record Slice(int offset, int length) {}

    private final byte[] body;
    private final View view;
    private final Room room;

    /** The table of each operation so far, for links. */
    private final List<Table> tables = new ArrayList<>();

    JsonBatch(byte[] body, View view, Room room) {
        this.body = body;
        this.view = view;
        this.room = room;
    }

    Command read(JsonParser parser) throws IOException {
        require(parser.currentToken() == JsonToken.START_OBJECT && "operations".equals(Json.nextMember(parser)), SHAPE);
        require(parser.currentToken() == JsonToken.START_ARRAY, SHAPE);
        ByteWriter packed = new ByteWriter();
        int formatVersion = Header.FIRST_FORMAT_VERSION;
        for (int index = 0; parser.nextToken() != JsonToken.END_ARRAY; index++) {
            try {
                Operation operation = readOperation(parser);
                operation.encode(packed);
                room.require(packed.size());
                formatVersion = Math.max(formatVersion, operation.formatVersion());
            } catch (Refusal refusal) {
                throw refusal.atIndex(index);
            }
        }
        require(Json.nextMember(parser) == null, SHAPE + ", with no other member");
        return new RowChange.Batch(packed.toArray(), formatVersion);
    }

    private Operation readOperation(JsonParser parser) throws IOException {
        require(parser.currentToken() == JsonToken.START_OBJECT, "an operation is an object: " + SHAPE);
        Map<String, String> texts = new HashMap<>();
        Map<String, Slice> slices = new HashMap<>();
        for (String name; (name = Json.nextMember(parser)) != null; ) {
            boolean text = name.equals("op") || name.equals("table") || name.equals("ifMatch");
            if (!text && !STRUCTURES.contains(name)) {
                throw invalid("an operation has op, table, key, row, ifMatch, increment, where and link, not "
                        + Refusal.quote(name));
            }
            if (parser.currentToken() == JsonToken.VALUE_NULL) {
                continue;
            }
            if (text
                    ? parser.currentToken() != JsonToken.VALUE_STRING
                    : !parser.currentToken().isStructStart()) {
                String wanted = text ? "a string" : name.equals("key") ? "an array" : "an object";
                throw invalid('"' + name + "\" must be " + wanted + ", not " + Json.describe(parser));
            }
            if (text) {
                texts.put(name, parser.getText());
            } else {
                int start = (int) parser.currentTokenLocation().getByteOffset();
                slices.put(
                        name,
                        new Slice(
                                start,
                                (int) parser.skipChildren().currentLocation().getByteOffset() - start));
            }
        }
        String table = texts.get("table");
        if (table == null) {
            throw invalid("an operation needs \"table\"");
        }
        Table named = view.table(table);
        Operation operation =
                operation(texts.getOrDefault("op", ""), named, slices, precondition(texts.get("ifMatch")));
        tables.add(named);
        return operation;
    }

    private Operation operation(String op, Table table, Map<String, Slice> slices, Precondition precondition) {
        Schema schema = table.schema();
        Slice rowJson = slices.get("row");
        Slice keyJson = slices.get("key");
        Slice linkJson = slices.get("link");
        Slice incrementJson = slices.get("increment");
        JsonRow rows = new JsonRow(schema);
        Row row = rowJson == null ? rows.clear() : read(rowJson, rows::read);
        if (keyJson != null) {
            JsonRequests.withKey(row, read(keyJson, new JsonRow(schema)::readKey));
        }
        if (!op.equals("insert") && !op.equals("put") && !op.equals("patch") && !op.equals("delete")) {
            throw invalid("\"op\" must be insert, put, patch or delete, not " + Refusal.quote(op));
        }
        require(incrementJson == null || op.equals("patch"), "only patch takes \"increment\"");
        if (op.equals("delete")) {
            require(keyJson != null && rowJson == null, "delete takes \"key\", and no \"row\"");
            require(linkJson == null, "delete takes no \"link\"");
            return Operation.delete(table, row.key(), precondition).onlyIf(where(slices, schema));
        }
        require(rowJson != null || incrementJson != null || linkJson != null, "insert, put and patch need \"row\"");
        List<Link> links = linkJson == null
                ? List.of()
                : readObject("link", linkJson, parser -> JsonLinks.read(parser, row, tables));
        if (op.equals("patch")) {
            Addends amounts = new Addends(schema);
            if (incrementJson != null) {
                readObject("increment", incrementJson, amounts::read).addTo(row);
            }
            return Operation.patch(table, row, amounts.columns(), precondition)
                    .onlyIf(where(slices, schema))
                    .withLinks(links);
        }
        require(!slices.containsKey("where"), "only patch and delete take \"where\"");
        Operation insert =
                Operation.insert(table, row, op.equals("put") ? OnConflict.REPLACE : OnConflict.ERROR, precondition);
        if (insert.key() == null && op.equals("put")) {
            throw schema.column(schema.keyColumn(0)).refuse("is missing; only insert assigns keys");
        }
        return insert.withLinks(links);
    }

    private Condition where(Map<String, Slice> slices, Schema schema) {
        Slice json = slices.get("where");
        try {
            return json == null
                    ? Condition.all()
                    : read(json, new JsonCondition()::read).on(schema, view.reach());
        } catch (Refusal refusal) {
            throw JsonCondition.asParameter(refusal).about("where");
        }
    }

    private <T> T readObject(String member, Slice json, Json.Reading<T> reading) {
        require(body[json.offset] == '{', '"' + member + "\" must be an object, not an array");
        return read(json, reading);
    }

    private <T> T read(Slice json, Json.Reading<T> reading) {
        return Json.read(body, json.offset, json.length, reading);
    }

    private static Precondition precondition(@Nullable String tag) {
        return tag == null ? Precondition.NONE : Precondition.parse(tag, null);
    }

    private static void require(boolean condition, String fault) {
        if (!condition) {
            throw invalid(fault);
        }
    }

    private static Refusal invalid(String fault) {
        return new Refusal(Code.INVALID_ROW, fault);
    }
}
