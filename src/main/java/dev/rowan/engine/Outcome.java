package dev.rowan.engine;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.Etag;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Refusal;
import dev.rowan.table.RowSource;
import dev.rowan.table.Schema;
import dev.rowan.table.TableWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A command's answer. It holds all that the reply needs, schemas too, so a stored one gives the same reply later. */
public sealed interface Outcome {
    /** Stored by position: only add at the end. */
    enum Tag {
        REFUSED,
        DEFINED,
        DROPPED,
        ONE_ROW,
        COUNTS,
        IMPORTED,
        DELETED,
        RESULTS;

        ByteWriter start(ByteWriter out) {
            return out.put(ordinal());
        }
    }

    void encode(ByteWriter out);

    static Outcome decode(ByteReader in) {
        return switch (in.getChoice(Tag.values())) {
            case REFUSED -> new Refused(Refusal.decode(in));
            case DEFINED -> new Defined(Schema.decode(in));
            case DROPPED -> new Dropped();
            case ONE_ROW ->
                new OneRow(
                        Schema.decode(in),
                        new TableWriter.Written(
                                in.getChoice(TableWriter.Effect.values()), in.getSized(), in.getSized()));
            case COUNTS -> Counts.decodeFields(in);
            case IMPORTED -> new Imported(Schema.decode(in), Counts.decodeFields(in), in.getList(ByteReader::getText));
            case DELETED -> new Deleted(in.getVarint());
            case RESULTS -> new Results(in.getList(Schema::decode), in.getSized());
        };
    }

    record Refused(Refusal refusal) implements Outcome {
        @Override
        public void encode(ByteWriter out) {
            refusal.encode(Tag.REFUSED.start(out));
        }
    }

    record Defined(Schema schema) implements Outcome {
        @Override
        public void encode(ByteWriter out) {
            schema.encode(Tag.DEFINED.start(out));
        }
    }

    record Dropped() implements Outcome {
        @Override
        public void encode(ByteWriter out) {
            Tag.DROPPED.start(out);
        }
    }

    record OneRow(Schema schema, TableWriter.Written row) implements Outcome {
        @Override
        public void encode(ByteWriter out) {
            schema.encode(Tag.ONE_ROW.start(out));
            out.put(row.effect().ordinal()).putSized(row.key()).putSized(row.value());
        }
    }

    /** The assigned keys are varints, each the step from the one before, starting at 0. */
    record Counts(long inserted, long updated, long ignored, byte[] assignedKeys) implements Outcome {
        /** A file's rows are blamed by line and their assigned keys not listed; an array's by index, and listed. */
        static Counts ofInserting(TableWriter writer, RowSource rows, OnConflict onConflict, boolean fromFile) {
            long[] effects = new long[TableWriter.Effect.values().length];
            ByteWriter assigned = new ByteWriter();
            long lastAssigned = 0;
            long index = 0;
            for (EncodedRow row; (row = rows.next()) != null; index++) {
                try {
                    effects[
                            writer.insert(row.key(), row.value(), onConflict)
                                    .effect()
                                    .ordinal()]++;
                } catch (Refusal refusal) {
                    throw !fromFile
                            ? refusal.atIndex(index)
                            : row.origin() > 0 ? refusal.atLine(row.origin()) : refusal;
                }
                if (row.key() == null && !fromFile) {
                    assigned.putVarint(writer.highestKey() - lastAssigned);
                    lastAssigned = writer.highestKey();
                }
            }
            return new Counts(
                    effects[TableWriter.Effect.INSERTED.ordinal()],
                    effects[TableWriter.Effect.UPDATED.ordinal()],
                    effects[TableWriter.Effect.IGNORED.ordinal()],
                    assigned.toArray());
        }

        @Override
        public void encode(ByteWriter out) {
            encodeFields(Tag.COUNTS.start(out));
        }

        private void encodeFields(ByteWriter out) {
            out.putVarint(inserted).putVarint(updated).putVarint(ignored).putSized(assignedKeys);
        }

        private static Counts decodeFields(ByteReader in) {
            return new Counts(in.getVarint(), in.getVarint(), in.getVarint(), in.getSized());
        }
    }

    record Imported(Schema schema, Counts counts, List<String> notes) implements Outcome {
        @Override
        public void encode(ByteWriter out) {
            schema.encode(Tag.IMPORTED.start(out));
            counts.encodeFields(out);
            out.putList(notes, (note, list) -> list.putText(note));
        }
    }

    record Deleted(long rows) implements Outcome {
        @Override
        public void encode(ByteWriter out) {
            Tag.DELETED.start(out).putVarint(rows);
        }
    }

    /** A batch's results, packed. */
    record Results(List<Schema> schemas, byte[] packed) implements Outcome {
        /** One operation's result. The tag means nothing for a deleted row. */
        public record Result(Schema schema, TableWriter.Effect effect, byte[] key, long etag) {}

        /** Reads the next result from a reader over {@link #packed}. */
        public Result next(ByteReader in) {
            return new Result(
                    schemas.get(in.getCount()), in.getChoice(TableWriter.Effect.values()), in.getSized(), in.getLong());
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.RESULTS.start(out).putList(schemas, Schema::encode).putSized(packed);
        }

        static final class Builder {
            private final Map<Schema, Integer> schemas = new LinkedHashMap<>();
            private final ByteWriter packed = new ByteWriter();

            void add(Schema schema, TableWriter.Written row) {
                schemas.putIfAbsent(schema, schemas.size());
                packed.putVarint(requireNonNull(schemas.get(schema)))
                        .put(row.effect().ordinal());
                packed.putSized(row.key()).putLong(Etag.of(schema, row.key(), row.value()));
            }

            Results build() {
                return new Results(List.copyOf(schemas.keySet()), packed.toArray());
            }
        }
    }
}
