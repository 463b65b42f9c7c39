package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Notes;
import dev.rowan.transfer.records.Records;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The objects of a JSON array, of Rowan's own {@code {"rows": […]}}, or of NDJSON. */
final class JsonRecords implements Records {
    private final JsonParser parser;
    private final boolean enveloped;
    private final Fields fields = new Fields();
    private final List<String> names = new ArrayList<>();
    private final Map<String, Integer> positions = new HashMap<>();
    private boolean inArray;

    JsonRecords(Reader text, boolean enveloped) throws IOException {
        this.parser = Json.FACTORY.createParser(text);
        this.enveloped = enveloped;
        if (enveloped) {
            parser.nextToken();
            while (!"rows".equals(Json.nextMember(parser))) {
                parser.skipChildren();
            }
            inArray = true;
        }
    }

    /** Whether the text is one object, with an array of rows and at most a paging token beside it. */
    static boolean isEnveloped(Reader text, Notes notes) throws IOException {
        try (JsonParser parser = Json.FACTORY.createParser(text)) {
            boolean rows = false;
            boolean partial = false;
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                return false;
            }
            for (String member; (member = Json.nextMember(parser)) != null; parser.skipChildren()) {
                boolean isRows = member.equals("rows") && parser.currentToken() == JsonToken.START_ARRAY;
                if (!isRows && !member.equals("next")) {
                    return false;
                }
                rows |= isRows;
                partial |= parser.currentToken() == JsonToken.VALUE_STRING;
            }
            if (rows && partial) {
                notes.add("the file is one page of a longer result: it has a 'next' token");
            }
            return rows && parser.nextToken() == null;
        }
    }

    @Override
    public @Nullable Fields next() throws IOException {
        JsonToken token = parser.nextToken();
        while (token == (inArray ? JsonToken.END_ARRAY : JsonToken.START_ARRAY)) {
            inArray = !inArray;
            token = enveloped ? null : parser.nextToken();
        }
        if (token == null) {
            return null;
        }
        fields.clear(parser.currentTokenLocation().getLineNr());
        if (token != JsonToken.START_OBJECT) {
            throw new Refusal(Code.INVALID_FILE, "a row is a JSON object, not " + Json.describe(parser))
                    .atLine(fields.line);
        }
        for (String name; (name = Json.nextMember(parser)) != null; ) {
            try {
                read(position(name));
            } catch (Refusal refusal) {
                throw refusal.inColumn(name).atLine(fields.line);
            }
        }
        return fields;
    }

    @Override
    public List<String> names() {
        return names;
    }

    private int position(String name) {
        Integer position = positions.get(name);
        if (position != null) {
            return position;
        }
        if (names.size() == Schema.MAX_COLUMNS) {
            throw new Refusal(
                    Code.INVALID_FILE,
                    "the rows have more members than the limit of " + Schema.MAX_COLUMNS + " columns");
        }
        positions.put(name, names.size());
        names.add(name);
        return names.size() - 1;
    }

    private void read(int position) throws IOException {
        Fields.Kind kind = switch (parser.currentToken()) {
            case VALUE_STRING -> Fields.Kind.STRING;
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> Fields.Kind.NUMBER;
            case VALUE_TRUE, VALUE_FALSE -> Fields.Kind.BOOLEAN;
            case VALUE_NULL -> Fields.Kind.NULL;
            default -> Fields.Kind.NESTED;
        };
        int start = fields.bytes.size();
        if (kind == Fields.Kind.NESTED) {
            JsonValue.copy(parser, fields.bytes);
        } else {
            JsonValue.text(parser, fields.bytes);
        }
        fields.set(position, kind, start);
    }
}
