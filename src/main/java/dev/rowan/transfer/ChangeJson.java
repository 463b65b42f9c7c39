package dev.rowan.transfer;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.feed.Change;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Writes changes as JSON objects, each on one line. One thread at a time. */
@API(status = API.Status.INTERNAL)
public final class ChangeJson {
    private record Layout(Schema schema, RowJson rows, int[] key) {}

    private final Map<String, Layout> layouts = new HashMap<>();
    private long micros = -1;
    private String time = "";

    /** The position is the change's, as clients see it. */
    public ByteWriter write(Change change, String position, ByteWriter out) {
        out.append("{\"position\":\"").append(position).append("\",\"transaction\":");
        ValueText.integer(change.position().transaction(), out);
        out.append(",\"at\":\"").append(time(change.micros())).append("\",\"table\":");
        ValueText.string(change.table(), out);
        out.append(",\"op\":\"").append(change.op().label()).append("\",\"key\":");
        Row either = change.row() != null ? change.row() : change.old();
        if (either == null) {
            return out.append("null,\"row\":null,\"old\":null}");
        }
        Layout layout = layout(change.table(), either.schema());
        ValueText.array(either, layout.key, out);
        row(layout, change.row(), out.append(",\"row\":"));
        return row(layout, change.old(), out.append(",\"old\":")).put('}');
    }

    private static ByteWriter row(Layout layout, @Nullable Row row, ByteWriter out) {
        return row == null ? out.append("null") : layout.rows.write(row, out);
    }

    @SuppressWarnings("ReferenceEquality") // Comparing definitions would cost more than it saves.
    private Layout layout(String table, Schema schema) {
        Layout layout = layouts.get(table);
        if (layout == null || layout.schema != schema) {
            layout = new Layout(schema, RowJson.whole(schema), schema.keyColumns());
            layouts.put(table, layout);
        }
        return layout;
    }

    private String time(long wanted) {
        if (wanted != micros) {
            micros = wanted;
            time = Instant.EPOCH.plus(wanted, ChronoUnit.MICROS).toString();
        }
        return time;
    }
}
