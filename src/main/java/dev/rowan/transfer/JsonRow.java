package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.Literals;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import dev.rowan.transfer.infer.Numbers;
import java.io.IOException;

/** Reads JSON objects into one reused {@link Row}, taking each value only in its column's own spelling. */
final class JsonRow {
    private final Schema schema;
    private final Row row;
    private final ByteWriter texts = new ByteWriter();

    JsonRow(Schema schema) {
        this.schema = schema;
        this.row = new Row(schema);
    }

    /** Forgets the last row. */
    Row clear() {
        texts.clear();
        return row.clear();
    }

    Row read(JsonParser parser) throws IOException {
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            throw new Refusal(Code.INVALID_ROW, "a row is a JSON object, not " + Json.describe(parser));
        }
        clear();
        for (String name; (name = Json.nextMember(parser)) != null; ) {
            readValue(parser, schema.position(name, Code.INVALID_ROW));
        }
        return row;
    }

    /** Reads an array with one value for each key column. */
    Row readKey(JsonParser parser) throws IOException {
        clear();
        int count = 0;
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            while (parser.nextToken() != JsonToken.END_ARRAY
                    && count++ < schema.key().size()) {
                readValue(parser, schema.keyColumn(count - 1));
            }
        }
        if (count != schema.key().size()) {
            throw new Refusal(Code.INVALID_ROW, "\"key\" must be an array of one value for each of " + schema.key());
        }
        return row;
    }

    void readValue(JsonParser parser, int position) throws IOException {
        JsonToken token = parser.currentToken();
        Column column = schema.column(position);
        Type type = column.type();
        if (token == JsonToken.VALUE_NULL) {
            row.setNull(position);
        } else if (type == Type.JSON || (type == Type.TEXT && token == JsonToken.VALUE_STRING)) {
            readBytes(parser, position);
        } else if (type == Type.INTEGER && token == JsonToken.VALUE_NUMBER_INT && parser.getTextLength() < 19) {
            row.setNumber(position, parser.getLongValue());
        } else if (type == Type.INTEGER && token.isNumeric()) {
            row.setNumber(position, Numbers.wholeValue(parser.getText()).orElseThrow(() -> mismatch(parser, column)));
        } else if (type.isNumber() && token.isNumeric()) {
            Literals.parse(row, position, parser.getText());
        } else if (type == Type.BOOLEAN && token.isBoolean()) {
            row.setNumber(position, token == JsonToken.VALUE_TRUE ? 1 : 0);
        } else if (token == JsonToken.VALUE_STRING && type != Type.FLOAT && type != Type.BOOLEAN) {
            Literals.parse(row, position, parser.getText());
        } else {
            throw mismatch(parser, column);
        }
    }

    private void readBytes(JsonParser parser, int position) throws IOException {
        int start = texts.size();
        try {
            if (row.type(position) == Type.JSON) {
                JsonValue.copy(parser, texts);
            } else {
                JsonValue.text(parser, texts);
            }
        } catch (Refusal refusal) {
            throw refusal.inColumn(schema.column(position).name());
        }
        row.setBytes(position, texts.array(), start, texts.size() - start);
    }

    private static Refusal mismatch(JsonParser parser, Column column) {
        try {
            return column.refuse("must be " + Literals.expected(column.type()) + ", not " + Json.describe(parser));
        } catch (IOException e) {
            return column.refuse("must be " + Literals.expected(column.type()));
        }
    }
}
