package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Command;
import dev.rowan.engine.Edit;
import dev.rowan.engine.Operation;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.View;
import dev.rowan.table.Code;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.Literals;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Table;
import dev.rowan.table.Upsert;
import dev.rowan.transfer.infer.Encodings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns the JSON bodies of row writes into commands, on the request's thread. */
public final class JsonRequests {
    private JsonRequests() {}

    /** One row or an array of them. */
    public static Command insert(byte[] body, Table table, OnConflict onConflict, Precondition precondition) {
        return insert(body, table, Upsert.of(onConflict), precondition, Room.UNLIMITED);
    }

    public static Command insert(byte[] body, Table table, Upsert upsert, Precondition precondition, Room room) {
        JsonRow rows = new JsonRow(table.schema());
        return read(body, parser -> {
            if (parser.currentToken() != JsonToken.START_ARRAY) {
                return write(Operation.insert(table, rows.read(parser), upsert, precondition), room);
            }
            if (!precondition.isNone()) {
                throw new Refusal(Code.BAD_PARAMETER, "If-Match and If-None-Match work on one row, not on an array");
            }
            ByteWriter packed = new ByteWriter(body.length / 2);
            for (int index = 0; parser.nextToken() != JsonToken.END_ARRAY; index++) {
                try {
                    Row row = rows.read(parser);
                    byte[] value = upsert.encodeNew(row);
                    long origin = row.awaitsGeneratedKey() ? EncodedRow.GENERATED_KEY : 0;
                    new EncodedRow(row.keyOrNull(), value, origin).encode(packed);
                } catch (Refusal refusal) {
                    throw refusal.atIndex(index);
                }
                room.require(packed.size());
            }
            return new RowChange.Insert(table.ref(), upsert, packed.toArray());
        });
    }

    public static Command put(byte[] body, Table table, Row key, Precondition precondition) {
        return put(body, table, key, precondition, Room.UNLIMITED);
    }

    public static Command put(byte[] body, Table table, Row key, Precondition precondition, Room room) {
        Row row = withKey(read(body, new JsonRow(table.schema())::read), key);
        return write(Operation.insert(table, row, OnConflict.REPLACE, precondition), room);
    }

    public static Command patch(byte[] body, Table table, Row key, Precondition precondition) {
        return new RowChange.Write(patch(body, table, key, new Addends(table.schema()), precondition));
    }

    public static Operation patch(byte[] body, Table table, Row key, Addends amounts, Precondition precondition) {
        return Operation.patch(table, withKey(changes(body, table, amounts), key), amounts.columns(), precondition);
    }

    /** What a PATCH by filter does to each row. */
    public static Edit edit(byte[] body, Table table, Addends amounts, boolean returning) {
        return Edit.patch(changes(body, table, amounts), amounts.columns(), returning);
    }

    public static Command batch(byte[] body, View view) {
        return batch(body, view, Room.UNLIMITED);
    }

    public static Command batch(byte[] body, View view, Room room) {
        byte[] utf8 = Encodings.jsonToUtf8(body);
        return Json.read(utf8, 0, utf8.length, new JsonBatch(utf8, view, room)::read);
    }

    /** An object with just these members, each a string. */
    public static Map<String, String> texts(byte[] body, String what, List<String> names) {
        Refusal wrong = new Refusal(
                Code.BAD_PARAMETER, what + " is an object with just these strings: " + String.join(", ", names));
        return read(body, parser -> {
            Map<String, String> texts = new HashMap<>();
            if (parser.currentToken() != JsonToken.START_OBJECT) {
                throw wrong;
            }
            for (String name; (name = Json.nextMember(parser)) != null; ) {
                if (!names.contains(name)
                        || parser.currentToken() != JsonToken.VALUE_STRING
                        || texts.put(name, parser.getText()) != null) {
                    throw wrong;
                }
            }
            if (texts.size() < names.size()) {
                throw wrong;
            }
            return texts;
        });
    }

    static <T> T read(byte[] body, Json.Reading<T> reading) {
        byte[] utf8 = Encodings.jsonToUtf8(body);
        return Json.read(utf8, 0, utf8.length, reading);
    }

    private static Command write(Operation operation, Room room) {
        room.require(operation.value().length);
        return new RowChange.Write(operation);
    }

    /** Increments need no body. */
    private static Row changes(byte[] body, Table table, Addends amounts) {
        JsonRow rows = new JsonRow(table.schema());
        return amounts.addTo(body.length == 0 && !amounts.columns().isEmpty() ? rows.clear() : read(body, rows::read));
    }

    /** Gives the row the key's columns. Those that it has already must agree. */
    static Row withKey(Row row, Row key) {
        for (int column : row.schema().keyColumns()) {
            if (key.isNull(column)) {
                throw row.schema().column(column).refuse("is part of the key, and cannot be null");
            }
            String wanted = Literals.format(key, column);
            if (row.isGiven(column)
                    && (row.isNull(column) || !Literals.format(row, column).equals(wanted))) {
                throw row.schema()
                        .column(column)
                        .refuse("must agree with the key, " + Refusal.quote(wanted)
                                + ", or be left out; to change a key, delete the row and insert it again");
            }
            Literals.parse(row, column, wanted);
        }
        return row;
    }
}
