package dev.rowan.table;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apiguardian.api.API;

/** What one caller's new rows get in the columns that they leave out, before any default. Immutable. */
@API(status = API.Status.INTERNAL)
public final class Presets {
    /** For a caller whose grants no row can meet. They are told that, and not that a matched column is missing. */
    public static final Presets NO_ROW = new Presets(Map.of(), false);

    static final Presets NONE = new Presets(Map.of(), true);

    private final Map<Integer, Constant> values;
    private final boolean admitsRows;

    private Presets(Map<Integer, Constant> values, boolean admitsRows) {
        this.values = values;
        this.admitsRows = admitsRows;
    }

    /** The literals are by column position. */
    public static Presets of(Schema schema, Map<Integer, String> literals) {
        Map<Integer, Constant> values = new HashMap<>();
        literals.forEach((column, literal) -> values.put(column, Constant.parse(schema.column(column), literal)));
        return new Presets(values, true);
    }

    boolean has(int column) {
        return values.containsKey(column);
    }

    /** A stored row that the write meets keeps its own values, which another grant may match. */
    void fill(Row row, boolean mayMeetRow) {
        if (!admitsRows) {
            throw new Refusal(
                    Code.FORBIDDEN,
                    "no row of " + row.schema().name() + " can meet this caller's match; GET /v1/me shows it");
        }
        if (values.isEmpty()) {
            return;
        }
        values.forEach((column, value) -> {
            if (!row.isGiven(column)) {
                value.setIn(row, column);
                if (mayMeetRow && Arrays.binarySearch(row.schema().valueColumns, column) >= 0) {
                    row.markProvisional(column);
                }
            }
        });
    }
}
