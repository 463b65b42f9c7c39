package dev.rowan.transfer;

import static dev.rowan.transfer.DefinitionParts.choice;
import static dev.rowan.transfer.DefinitionParts.expect;
import static dev.rowan.transfer.DefinitionParts.given;
import static dev.rowan.transfer.DefinitionParts.list;
import static dev.rowan.transfer.DefinitionParts.nextMember;
import static dev.rowan.transfer.DefinitionParts.text;
import static dev.rowan.transfer.DefinitionParts.unknown;
import static dev.rowan.transfer.DefinitionParts.whole;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.table.AccessRule;
import dev.rowan.table.Action;
import dev.rowan.table.TableSettings;
import java.io.IOException;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A table's settings as members of a JSON object. An instance gathers those of one object. */
final class SettingsJson {
    private final Set<TableSettings.Member> members = EnumSet.noneOf(TableSettings.Member.class);
    private @Nullable String expires;
    private @Nullable Long keepSeconds;
    private List<AccessRule> access = List.of();

    static void write(TableSettings settings, JsonGenerator json) throws IOException {
        if (settings.expires() != null) {
            json.writeStringField("expires", settings.expires());
        }
        if (settings.keepSeconds() != null) {
            json.writeObjectFieldStart("changes");
            json.writeNumberField("keepSeconds", settings.keepSeconds());
            json.writeEndObject();
        }
        if (!settings.access().isEmpty()) {
            json.writeArrayFieldStart("access");
            for (AccessRule rule : settings.access()) {
                write(rule, json);
            }
            json.writeEndArray();
        }
    }

    /** Reads the current member, which must be a setting, as it is none of the owner's others. */
    void read(JsonParser parser, String owner, String others) throws IOException {
        boolean removed = parser.currentToken() == JsonToken.VALUE_NULL;
        String member = parser.currentName();
        switch (member) {
            case "expires" -> expires = removed ? null : text(parser);
            case "changes" -> keepSeconds = removed ? null : keepSeconds(parser);
            case "access" -> access = removed ? List.of() : list(parser, SettingsJson::rule);
            default -> throw unknown(member, owner, others + ", expires, changes and access");
        }
        members.add(TableSettings.Member.valueOf(member.toUpperCase(Locale.ROOT)));
    }

    Set<TableSettings.Member> members() {
        return Set.copyOf(members);
    }

    TableSettings settings() {
        return new TableSettings(expires, keepSeconds, access);
    }

    private static Long keepSeconds(JsonParser parser) throws IOException {
        long seconds = TableSettings.DEFAULT_KEEP_SECONDS;
        expect(parser, JsonToken.START_OBJECT, "\"changes\"", "an object such as {\"keepSeconds\": 86400}");
        for (String member; (member = nextMember(parser)) != null; ) {
            if (!member.equals("keepSeconds")) {
                throw unknown(member, "\"changes\"", "keepSeconds");
            }
            seconds = whole(parser);
        }
        return seconds;
    }

    private static AccessRule rule(JsonParser parser) throws IOException {
        AccessRule.Who who = null;
        List<Action> actions = null;
        Map<String, String> match = new HashMap<>();
        expect(parser, JsonToken.START_OBJECT, "an access rule", "an object");
        for (String member; (member = nextMember(parser)) != null; ) {
            switch (member) {
                case "who" -> who = choice(parser, AccessRule.Who.values(), AccessRule.Who::label, "a who");
                case "actions" ->
                    actions = list(parser, item -> choice(item, Action.values(), Action::label, "an action"));
                case "match" -> {
                    expect(parser, JsonToken.START_OBJECT, "\"match\"", "an object such as {\"owner\": \"sub\"}");
                    // A null here is not passed over, since that would open the table wider.
                    for (String column; (column = Json.nextMember(parser)) != null; ) {
                        match.put(column, text(parser));
                    }
                }
                default -> throw unknown(member, "an access rule", "who, actions and match");
            }
        }
        return new AccessRule(
                given(who, "an access rule", "who"), Set.copyOf(given(actions, "an access rule", "actions")), match);
    }

    private static void write(AccessRule rule, JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeStringField("who", rule.who().label());
        Json.writeTexts(
                json, "actions", rule.actions().stream().map(Action::label).toList());
        if (!rule.match().isEmpty()) {
            json.writeObjectFieldStart("match");
            for (Map.Entry<String, String> pair : rule.match().entrySet()) {
                json.writeStringField(pair.getKey(), pair.getValue());
            }
            json.writeEndObject();
        }
        json.writeEndObject();
    }
}
