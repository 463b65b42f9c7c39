package dev.rowan.transfer;

import static dev.rowan.transfer.DefinitionParts.choice;
import static dev.rowan.transfer.DefinitionParts.expect;
import static dev.rowan.transfer.DefinitionParts.given;
import static dev.rowan.transfer.DefinitionParts.invalid;
import static dev.rowan.transfer.DefinitionParts.list;
import static dev.rowan.transfer.DefinitionParts.nextMember;
import static dev.rowan.transfer.DefinitionParts.text;
import static dev.rowan.transfer.DefinitionParts.unknown;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.engine.Grant;
import dev.rowan.engine.Key;
import dev.rowan.table.Action;
import dev.rowan.table.Column;
import dev.rowan.table.Literals;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/** Keys and grants as JSON. A null member counts as left out, except in a match, where that would widen it. */
@API(status = API.Status.INTERNAL)
public final class KeyJson {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9_.-]{0,62}");
    private static final int MAX_GRANTS = 1_000;
    private static final int MAX_MATCHED_COLUMNS = 16;
    private static final int MAX_MATCH_CHARS = 1_000;

    private KeyJson() {}

    public static Key read(byte[] body, byte[] digest, long nowMicros) {
        return JsonRequests.read(body, parser -> {
            String name = null;
            List<Grant> grants = null;
            long expiresMicros = Key.NEVER;
            expect(parser, JsonToken.START_OBJECT, "a key", "an object");
            for (String member; (member = nextMember(parser)) != null; ) {
                switch (member) {
                    case "name" -> name = text(parser);
                    case "grants" -> grants = grants(parser);
                    case "expiresAt" -> expiresMicros = micros(text(parser));
                    default -> throw unknown(member, "a key", "name, grants and expiresAt");
                }
            }
            if (!NAME.matcher(given(name, "a key", "name")).matches()) {
                throw invalid("a key's name has 1 to 63 letters, digits and _ . -, and starts with neither . nor -");
            }
            return new Key(
                    given(name, "a key", "name"), digest, given(grants, "a key", "grants"), nowMicros, expiresMicros);
        });
    }

    /** Writes the members of the key, of which its digest is not one. */
    public static void write(Key key, JsonGenerator json) throws IOException {
        json.writeStringField("name", key.name());
        write(key.grants(), json);
        json.writeStringField("createdAt", time(key.createdMicros()));
        json.writeStringField("expiresAt", key.expiresMicros() == Key.NEVER ? null : time(key.expiresMicros()));
    }

    /** Writes the member "grants". */
    public static void write(List<Grant> grants, JsonGenerator json) throws IOException {
        json.writeArrayFieldStart("grants");
        for (Grant grant : grants) {
            json.writeStartObject();
            json.writeStringField("table", grant.table());
            Json.writeTexts(
                    json, "actions", grant.actions().stream().map(Action::label).toList());
            if (!grant.match().isEmpty()) {
                writeMatch(grant.match(), json);
            }
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeMatch(Map<String, Grant.Value> match, JsonGenerator json) throws IOException {
        json.writeObjectFieldStart("match");
        for (Map.Entry<String, Grant.Value> term : match.entrySet()) {
            json.writeFieldName(term.getKey());
            if (term.getValue().quoted()) {
                json.writeString(term.getValue().text());
            } else {
                json.writeRawValue(term.getValue().text());
            }
        }
        json.writeEndObject();
    }

    private static List<Grant> grants(JsonParser parser) throws IOException {
        expect(parser, JsonToken.START_ARRAY, "\"grants\"", "an array");
        List<Grant> grants = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            if (grants.size() == MAX_GRANTS) {
                throw invalid("a key has at most " + MAX_GRANTS + " grants");
            }
            try {
                grants.add(grant(parser));
            } catch (Refusal refusal) {
                throw refusal.atIndex(grants.size());
            }
        }
        return grants;
    }

    private static Grant grant(JsonParser parser) throws IOException {
        String table = null;
        Set<Action> actions = null;
        Map<String, Grant.Value> match = Map.of();
        expect(parser, JsonToken.START_OBJECT, "a grant", "an object");
        for (String member; (member = nextMember(parser)) != null; ) {
            switch (member) {
                case "table" -> table = text(parser);
                case "actions" ->
                    actions = new LinkedHashSet<>(
                            list(parser, item -> choice(item, Action.values(), Action::label, "an action")));
                case "match" -> match = match(parser);
                default -> throw unknown(member, "a grant", "table, actions and match");
            }
        }
        Grant grant = new Grant(given(table, "a grant", "table"), given(actions, "a grant", "actions"), match);
        if (!grant.table().equals(Grant.EVERY_TABLE)) {
            Schema.requireName("a table", grant.table());
        }
        if (grant.actions().isEmpty()) {
            throw invalid("a grant needs at least one action");
        }
        if (grant.actions().contains(Action.SCHEMA) && !match.isEmpty()) {
            throw invalid("a grant of schema takes no \"match\", since it can change or drop every row");
        }
        return grant;
    }

    private static Map<String, Grant.Value> match(JsonParser parser) throws IOException {
        expect(parser, JsonToken.START_OBJECT, "\"match\"", "an object such as {\"tenant\": \"acme\"}");
        Map<String, Grant.Value> match = new LinkedHashMap<>();
        for (String column; (column = Json.nextMember(parser)) != null; ) {
            JsonToken token = parser.currentToken();
            if (!token.isScalarValue() || token == JsonToken.VALUE_NULL) {
                throw invalid("a match is with a string, a number, true or false, not " + Json.describe(parser));
            }
            String both = column + " " + parser.getText();
            if (match.size() == MAX_MATCHED_COLUMNS || both.length() > MAX_MATCH_CHARS || !Literals.isUnicode(both)) {
                throw invalid("a match has at most " + MAX_MATCHED_COLUMNS + " columns, each with its value at most "
                        + MAX_MATCH_CHARS + " characters of Unicode text");
            }
            match.put(column, new Grant.Value(parser.getText(), token == JsonToken.VALUE_STRING));
        }
        return match;
    }

    private static long micros(String time) {
        try {
            return Literals.parseNumber(Column.of("expiresAt", Type.TIMESTAMP, false), time);
        } catch (Refusal refusal) {
            throw invalid(refusal.detail());
        }
    }

    private static String time(long micros) {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS).toString();
    }
}
