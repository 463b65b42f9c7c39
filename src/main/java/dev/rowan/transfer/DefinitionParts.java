package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.table.Code;
import dev.rowan.table.Literals;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import dev.rowan.transfer.infer.Numbers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the members of a definition, and refuses one of the wrong kind as an invalid schema. */
final class DefinitionParts {
    private DefinitionParts() {}

    /** One of an enum's values, by its label. */
    static <E> E choice(JsonParser parser, E[] values, Function<E, String> label, String what) throws IOException {
        String text = text(parser);
        List<String> labels = Stream.of(values).map(label).toList();
        if (!labels.contains(text)) {
            throw invalid(Refusal.quote(text) + " is not " + what + "; use one of " + String.join(", ", labels));
        }
        return values[labels.indexOf(text)];
    }

    /** Passes over null members. */
    static @Nullable String nextMember(JsonParser parser) throws IOException {
        String member = Json.nextMember(parser);
        while (member != null && parser.currentToken() == JsonToken.VALUE_NULL) {
            member = Json.nextMember(parser);
        }
        return member;
    }

    static <T> List<T> list(JsonParser parser, Json.Reading<T> item) throws IOException {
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

    static String text(JsonParser parser) throws IOException {
        expect(parser, JsonToken.VALUE_STRING, subject(parser), "a string");
        return parser.getText();
    }

    static boolean flag(JsonParser parser) throws IOException {
        if (parser.currentToken() != JsonToken.VALUE_TRUE) {
            expect(parser, JsonToken.VALUE_FALSE, subject(parser), "true or false");
        }
        return parser.getBooleanValue();
    }

    static long whole(JsonParser parser) throws IOException {
        OptionalLong value =
                parser.currentToken().isScalarValue() ? Numbers.wholeValue(parser.getText()) : OptionalLong.empty();
        if (value.isEmpty()) {
            throw invalid(
                    subject(parser) + " must be " + Literals.expected(Type.INTEGER) + ", not " + Json.describe(parser));
        }
        return value.getAsLong();
    }

    /** Anything past an int is as good as no limit, and anything below 0 is refused later. */
    static int size(JsonParser parser) throws IOException {
        return (int) Math.max(-1, Math.min(Integer.MAX_VALUE, whole(parser)));
    }

    static String subject(JsonParser parser) throws IOException {
        return parser.currentName() == null ? "an entry of a list" : '"' + parser.currentName() + '"';
    }

    static void expect(JsonParser parser, JsonToken token, String subject, String wanted) throws IOException {
        if (parser.currentToken() != token) {
            throw invalid(subject + " must be " + wanted + ", not " + Json.describe(parser));
        }
    }

    static <T> T given(@Nullable T value, String owner, String member) {
        if (value == null) {
            throw invalid(owner + " needs \"" + member + '"');
        }
        return value;
    }

    static Refusal unknown(String member, String owner, String known) {
        return invalid(owner + " has no member " + Refusal.quote(member) + "; it has " + known);
    }

    static Refusal invalid(String fault) {
        return new Refusal(Code.INVALID_SCHEMA, fault);
    }
}
