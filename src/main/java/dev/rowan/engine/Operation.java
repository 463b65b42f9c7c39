package dev.rowan.engine;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Row;
import dev.rowan.table.Table;
import dev.rowan.table.TableRef;
import dev.rowan.table.TableWriter;
import org.jspecify.annotations.Nullable;

/**
 * A change of one row. A PUT is an insert that replaces.
 *
 * @param key null only for an insert whose key is to be assigned
 */
public record Operation(
        Kind kind,
        TableRef table,
        byte @Nullable [] key,
        byte[] value,
        OnConflict onConflict,
        Precondition precondition) {
    /** Stored by position. */
    public enum Kind {
        INSERT,
        PATCH,
        DELETE
    }

    private static final Kind[] KINDS = Kind.values();
    private static final OnConflict[] CONFLICTS = OnConflict.values();

    public static Operation insert(Table table, Row row, OnConflict onConflict, Precondition precondition) {
        byte[] value = onConflict.encode(row);
        return new Operation(Kind.INSERT, table.ref(), row.keyOrNull(), value, onConflict, precondition);
    }

    public static Operation patch(Table table, Row row, Precondition precondition) {
        byte[] patch = OnConflict.MERGE.encode(row);
        return new Operation(Kind.PATCH, table.ref(), row.key(), patch, OnConflict.MERGE, precondition);
    }

    public static Operation delete(Table table, byte[] key, Precondition precondition) {
        return new Operation(Kind.DELETE, table.ref(), key, new byte[0], OnConflict.ERROR, precondition);
    }

    TableWriter.Written apply(TableWriter writer) {
        return switch (kind) {
            case INSERT -> {
                writer.require(precondition, key);
                yield writer.insert(key, value, onConflict);
            }
            case PATCH -> writer.patch(requireNonNull(key), value, precondition);
            case DELETE -> writer.delete(requireNonNull(key), precondition);
        };
    }

    public void encode(ByteWriter out) {
        table.encode(out.put(kind.ordinal()));
        precondition.encode(out.putOptional(key).putSized(value).put(onConflict.ordinal()));
    }

    public static Operation decode(ByteReader in) {
        return new Operation(
                in.getChoice(KINDS),
                TableRef.decode(in),
                in.getOptional(),
                in.getSized(),
                in.getChoice(CONFLICTS),
                Precondition.decode(in));
    }
}
