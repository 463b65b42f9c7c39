package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.apiguardian.api.API;

/**
 * What a table lets callers do who have no key of their own.
 *
 * @param match for each column, the claim of the caller's token that it must equal
 */
@API(status = API.Status.INTERNAL)
public record AccessRule(Who who, Set<Action> actions, Map<String, String> match) {
    /** Stored by position. */
    public enum Who {
        ANYONE,
        SIGNED_IN;

        public String label() {
            return this == ANYONE ? "anyone" : "signedIn";
        }
    }

    public AccessRule {
        Schema.require(!actions.isEmpty(), "an access rule needs at least one action");
        Schema.require(!actions.contains(Action.SCHEMA), "an access rule cannot give 'schema'; only a key can have it");
        Schema.require(
                match.values().stream().allMatch(claim -> !claim.isEmpty() && Literals.isUnicode(claim)),
                "\"match\" gives each column the name of a claim, such as \"sub\"");
        // In a fixed order, so that every node stores the same bytes.
        actions = Collections.unmodifiableSet(EnumSet.copyOf(actions));
        match = Collections.unmodifiableMap(new TreeMap<>(match));
    }

    AccessRule withColumnNames(UnaryOperator<String> renaming) {
        Map<String, String> renamed = new TreeMap<>();
        match.forEach((column, claim) -> renamed.put(renaming.apply(column), claim));
        return new AccessRule(who, actions, renamed);
    }

    void encode(ByteWriter out) {
        out.put(who.ordinal()).putList(List.copyOf(actions), (action, list) -> list.put(action.ordinal()));
        out.putList(
                List.copyOf(match.entrySet()),
                (pair, list) -> list.putText(pair.getKey()).putText(pair.getValue()));
    }

    static AccessRule decode(ByteReader in) {
        Who who = in.getChoice(Who.values());
        Set<Action> actions = Set.copyOf(in.getList(list -> list.getChoice(Action.values())));
        Map<String, String> match = new TreeMap<>();
        for (int left = in.getCount(); left > 0; left--) {
            match.put(in.getText(), in.getText());
        }
        return new AccessRule(who, actions, match);
    }
}
