package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.query.Condition;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;

/**
 * A query's parameters as the members of a JSON object. A null member counts as left out, so that a client can pass a
 * first page's absent token on. The condition is read apart, since the others say in which state to look the table up.
 */
@API(status = API.Status.INTERNAL)
public final class JsonQuery {
    private static final String WHERE = "where";

    private JsonQuery() {}

    /** All but "where", as a URL would have them: an array is a repeated parameter. An empty body has none. */
    public static Map<String, List<String>> parameters(byte[] body) {
        return body.length == 0 ? Map.of() : read(body, JsonQuery::parameters);
    }

    /** For a body whose {@link #parameters} have been read. */
    public static Condition where(byte[] body, Schema schema) {
        return body.length == 0 ? Condition.all() : read(body, parser -> where(parser, schema));
    }

    private static <T> T read(byte[] body, Json.Reading<T> reading) {
        try {
            return JsonRequests.read(body, reading);
        } catch (Refusal refusal) {
            throw refusal.code() == Code.TOO_LARGE
                    ? JsonCondition.asParameter(refusal).about(WHERE)
                    : refusal;
        }
    }

    private static Map<String, List<String>> parameters(JsonParser parser) throws IOException {
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            throw new Refusal(
                    Code.BAD_PARAMETER,
                    "a query is an object such as {\"where\": …, \"limit\": 10}, not " + Json.describe(parser));
        }
        Map<String, List<String>> parameters = new LinkedHashMap<>();
        int room = Condition.MAX_VALUES;
        for (String name; (name = Json.nextMember(parser)) != null; ) {
            if (name.equals(WHERE)) {
                parser.skipChildren();
                continue;
            }
            try {
                List<String> values = values(parser, room);
                room -= Math.max(1, values.size());
                parameters.put(name, values);
            } catch (Refusal refusal) {
                throw refusal.about(name);
            }
        }
        return parameters;
    }

    private static Condition where(JsonParser parser, Schema schema) throws IOException {
        Condition where = Condition.all();
        for (String name; (name = Json.nextMember(parser)) != null; ) {
            if (!name.equals(WHERE) || parser.currentToken() == JsonToken.VALUE_NULL) {
                parser.skipChildren();
                continue;
            }
            try {
                where = new JsonCondition(schema).read(parser);
            } catch (Refusal refusal) {
                throw refusal.about(WHERE);
            }
        }
        return where;
    }

    private static List<String> values(JsonParser parser, int room) throws IOException {
        List<String> values = new ArrayList<>();
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            while (values.size() <= room && parser.nextToken() != JsonToken.END_ARRAY) {
                values.add(value(parser));
            }
        } else if (parser.currentToken() != JsonToken.VALUE_NULL) {
            values.add(value(parser));
        }
        if (Math.max(1, values.size()) > room) {
            throw new Refusal(Code.BAD_PARAMETER, "the query has more than the limit of 100,000 values");
        }
        return values;
    }

    private static String value(JsonParser parser) throws IOException {
        if (!parser.currentToken().isScalarValue() || parser.currentToken() == JsonToken.VALUE_NULL) {
            throw new Refusal(
                    Code.BAD_PARAMETER,
                    "it takes a string, a number, a boolean or an array of them, not " + Json.describe(parser));
        }
        return JsonCondition.unicode(parser.getText());
    }
}
