package dev.rowan.engine;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Action;
import dev.rowan.table.Schema;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Leave to do some things to the rows of a table that have certain values.
 *
 * @param table a name, which need not be in use yet, or {@link #EVERY_TABLE}
 * @param actions in a fixed order, so that every node stores the same bytes
 * @param match by column name; empty for every row
 */
@API(status = API.Status.INTERNAL)
public record Grant(String table, Set<Action> actions, Map<String, Value> match) {
    public static final String EVERY_TABLE = "*";

    /** A JSON scalar. It has no type until it meets a column. */
    public record Value(String text, boolean quoted) {
        /** Stands for a claim that the caller lacks, and equals nothing. */
        public static final Value NONE = new Value("null", false);
    }

    public boolean covers(String name) {
        return table.equals(name) || table.equals(EVERY_TABLE);
    }

    public boolean allows(Action action) {
        return actions.contains(action) || actions.contains(Action.SCHEMA);
    }

    /** The grant under the table's new names, or null if two of its columns would become one. */
    @Nullable
    Grant following(Schema before, Schema after) {
        Map<String, Value> renamed = new LinkedHashMap<>();
        match.forEach((column, value) -> {
            int was = before.position(column);
            int is = was == Schema.NO_COLUMN ? was : after.positionOfId(before.columnId(was));
            renamed.put(is == Schema.NO_COLUMN ? column : after.column(is).name(), value);
        });
        return renamed.size() == match.size() ? new Grant(after.name(), actions, renamed) : null;
    }

    void encode(ByteWriter out) {
        out.putText(table).putList(List.copyOf(actions), (action, list) -> list.put(action.ordinal()));
        out.putList(
                List.copyOf(match.entrySet()),
                (term, list) -> list.putText(term.getKey())
                        .putText(term.getValue().text)
                        .putBoolean(term.getValue().quoted));
    }

    static Grant decode(ByteReader in) {
        String table = in.getText();
        Set<Action> actions = new LinkedHashSet<>(in.getList(list -> list.getChoice(Action.values())));
        Map<String, Value> match = new LinkedHashMap<>();
        for (int left = in.getCount(); left > 0; left--) {
            match.put(in.getText(), new Value(in.getText(), in.getBoolean()));
        }
        return new Grant(table, actions, match);
    }
}
