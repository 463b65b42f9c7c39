package dev.rowan.engine;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Code;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.Guard;
import dev.rowan.table.Precondition;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.RowSource;
import dev.rowan.table.Schema;
import dev.rowan.table.TableWriter;
import dev.rowan.table.Upsert;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What a write by filter does to each of its rows.
 *
 * @param patch null to delete the row
 * @param summed the columns in which the patch has an amount to add
 * @param returning whether the answer has the rows: as they are after a patch, or were before a delete
 */
@API(status = API.Status.INTERNAL)
public record Edit(byte @Nullable [] patch, List<Integer> summed, boolean returning) {
    public static final int MAX_RETURNED_ROWS = 1_000;
    public static final int MAX_RETURNED_BYTES = 16 << 20;

    public static Edit delete(boolean returning) {
        return new Edit(null, List.of(), returning);
    }

    /** Refuses a row that gives a key column. */
    public static Edit patch(Row row, List<Integer> summed, boolean returning) {
        for (int column : row.schema().keyColumns()) {
            if (row.isGiven(column)) {
                throw row.schema()
                        .column(column)
                        .refuse("is part of the key, so it cannot be set; to change a key, delete the row and insert"
                                + " it again");
            }
        }
        return new Edit(Upsert.summing(summed).encode(row), List.copyOf(summed), returning);
    }

    public boolean deletes() {
        return patch == null;
    }

    /** Where the chosen keys wait to be edited: in the order that they were chosen if they are returned, else sorted. */
    public EncodedRow waiting(byte[] key) {
        return returning ? new EncodedRow(null, key, 0) : new EncodedRow(key, new byte[0], 0);
    }

    /** The answer for so many rows, which if they are returned are {@link EncodedRow}s one after another. */
    public Outcome answer(Schema schema, long count, ByteWriter rows) {
        if (returning) {
            return new Outcome.Returned(schema, deletes(), count, rows.toArray());
        }
        return deletes() ? new Outcome.Deleted(count) : new Outcome.Updated(count);
    }

    public static void requireReturnable(ByteWriter rows) {
        if (rows.size() > MAX_RETURNED_BYTES) {
            throw new Refusal(
                    Code.TOO_LARGE,
                    "the rows to return are over the limit of 16 MiB, so nothing was changed; lower 'limit'");
        }
    }

    /** Edits the rows whose keys are {@link #waiting}, and appends those that are to be returned. */
    void apply(Workspace workspace, TableWriter writer, RowSource keys, ByteWriter returned) {
        Schema schema = writer.table().schema();
        Permit permit = workspace.permit(writer.table());
        Guard guard = permit.guard(deletes() ? Permit.Intent.DELETE : Permit.Intent.UPDATE, false, null);
        for (EncodedRow next; (next = keys.next()) != null; ) {
            byte[] key = requireNonNullElse(next.key(), next.value());
            byte[] shown;
            if (patch == null) {
                shown = returning ? writer.find(key) : null;
                writer.delete(key, Precondition.NONE, guard);
            } else {
                TableWriter.Written row = patchOne(writer, key, patch, guard);
                if (returning && !permit.shows(schema, row)) {
                    throw Permit.forbidden("read the changed rows, so they cannot be returned");
                }
                shown = returning ? row.value() : null;
            }
            if (shown != null) {
                new EncodedRow(key, shown, 0).encode(returned);
                requireReturnable(returned);
            }
        }
    }

    void encode(ByteWriter out) {
        out.putOptional(patch)
                .putList(summed, (column, list) -> list.putVarint(column))
                .putBoolean(returning);
    }

    static Edit decode(ByteReader in) {
        return new Edit(in.getOptional(), in.getList(ByteReader::getCount), in.getBoolean());
    }

    private TableWriter.Written patchOne(TableWriter writer, byte[] key, byte[] values, Guard guard) {
        try {
            return writer.patch(key, values, summed, Precondition.NONE, guard);
        } catch (Refusal refusal) {
            if (refusal.code() != Code.INVALID_ROW) {
                throw refusal;
            }
            Schema schema = writer.table().schema();
            Row row = new Row(schema).decodeKey(key, schema.keyColumns());
            throw refusal.and(
                            "that is in the row with " + row.describe(schema.keyColumns()) + ", and no row was changed")
                    .atKey(row);
        }
    }
}
