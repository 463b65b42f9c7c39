package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Command;
import dev.rowan.engine.Operation;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.View;
import dev.rowan.table.Code;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Table;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a batch. An operation's row may come before its table, so it is passed over and read afterwards. */
final class JsonBatch {
    private static final String SHAPE =
            "a batch is {\"operations\": [{\"op\": \"insert\", \"table\": …, \"row\": …}, …]}";

    private record Slice(int offset, int length) {}

    private final byte[] body;
    private final View view;

    JsonBatch(byte[] body, View view) {
        this.body = body;
        this.view = view;
    }

    Command read(JsonParser parser) throws IOException {
        require(parser.currentToken() == JsonToken.START_OBJECT && "operations".equals(Json.nextMember(parser)), SHAPE);
        require(parser.currentToken() == JsonToken.START_ARRAY, SHAPE);
        ByteWriter packed = new ByteWriter();
        for (int index = 0; parser.nextToken() != JsonToken.END_ARRAY; index++) {
            try {
                readOperation(parser).encode(packed);
            } catch (Refusal refusal) {
                throw refusal.atIndex(index);
            }
        }
        require(Json.nextMember(parser) == null, SHAPE + ", with no other member");
        return new RowChange.Batch(packed.toArray());
    }

    private Operation readOperation(JsonParser parser) throws IOException {
        require(parser.currentToken() == JsonToken.START_OBJECT, "an operation is an object: " + SHAPE);
        Map<String, String> texts = new HashMap<>();
        Map<String, Slice> slices = new HashMap<>();
        for (String name; (name = Json.nextMember(parser)) != null; ) {
            boolean text = name.equals("op") || name.equals("table") || name.equals("ifMatch");
            if (!text && !name.equals("key") && !name.equals("row")) {
                throw invalid("an operation has op, table, key, row and ifMatch, not " + Refusal.quote(name));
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
        return operation(texts.getOrDefault("op", ""), view.table(table), slices, precondition(texts.get("ifMatch")));
    }

    private Operation operation(String op, Table table, Map<String, Slice> slices, Precondition precondition) {
        Slice rowJson = slices.get("row");
        Slice keyJson = slices.get("key");
        JsonRow rows = new JsonRow(table.schema());
        Row row = rowJson == null ? rows.clear() : Json.read(body, rowJson.offset, rowJson.length, rows::read);
        if (keyJson != null) {
            JsonRequests.withKey(
                    row, Json.read(body, keyJson.offset, keyJson.length, new JsonRow(table.schema())::readKey));
        }
        if (op.equals("delete")) {
            require(keyJson != null && rowJson == null, "delete takes \"key\", and no \"row\"");
            return Operation.delete(table, row.key(), precondition);
        }
        if (!op.equals("insert") && !op.equals("put") && !op.equals("patch")) {
            throw invalid("\"op\" must be insert, put, patch or delete, not " + Refusal.quote(op));
        }
        require(rowJson != null, "insert, put and patch need \"row\"");
        if (op.equals("patch")) {
            return Operation.patch(table, row, precondition);
        }
        Operation insert =
                Operation.insert(table, row, op.equals("put") ? OnConflict.REPLACE : OnConflict.ERROR, precondition);
        if (insert.key() == null && op.equals("put")) {
            throw table.schema().column(table.schema().keyColumn(0)).refuse("is missing; only insert assigns keys");
        }
        return insert;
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
