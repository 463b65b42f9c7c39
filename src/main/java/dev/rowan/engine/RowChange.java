package dev.rowan.engine;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.query.Condition;
import dev.rowan.query.Walk;
import dev.rowan.table.Filter;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Refusal;
import dev.rowan.table.RowSource;
import dev.rowan.table.TableRef;
import dev.rowan.table.TableWriter;
import java.util.List;

/** The commands that change rows. Those with many keep them packed in one array, which is all that they cost. */
public sealed interface RowChange extends Command
        permits RowChange.Write,
                RowChange.Batch,
                RowChange.Insert,
                RowChange.DeleteWhere,
                RowChange.DeleteMatching,
                Import {
    /** The largest record that goes to the log. Past it, writing the pages once is cheaper. */
    int MAX_LOGGED_BYTES = 8 << 20;

    /** In the oldest command that can say it, so that a cluster that is not upgraded yet still deletes by filter. */
    static RowChange delete(TableRef table, Condition condition) {
        List<Filter> filters = condition.asFilters();
        return filters == null ? new DeleteMatching(table, condition) : new DeleteWhere(table, filters);
    }

    /** One operation, answered with its row. */
    record Write(Operation operation) implements RowChange {
        @Override
        public Outcome apply(Workspace workspace) {
            TableWriter writer = workspace.tables().writer(operation.table());
            return new Outcome.OneRow(writer.table().schema(), operation.apply(writer));
        }

        @Override
        public void encode(ByteWriter out) {
            operation.encode(Tag.WRITE.start(out));
        }
    }

    /** Encoded {@link Operation}s, one after another. */
    record Batch(byte[] operations) implements RowChange {
        @Override
        public Outcome apply(Workspace workspace) {
            Outcome.Results.Builder results = new Outcome.Results.Builder();
            ByteReader in = new ByteReader(operations);
            for (int index = 0; in.hasMore(); index++) {
                Operation operation = Operation.decode(in);
                try {
                    TableWriter writer = workspace.tables().writer(operation.table());
                    results.add(writer.table().schema(), operation.apply(writer));
                } catch (Refusal refusal) {
                    throw refusal.atIndex(index);
                }
            }
            return results.build();
        }

        @Override
        public boolean fitsLog() {
            return operations.length <= MAX_LOGGED_BYTES;
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.BATCH.start(out).putSized(operations);
        }
    }

    /** {@link EncodedRow}s, one after another, applied in order. */
    record Insert(TableRef table, OnConflict onConflict, byte[] rows) implements RowChange {
        @Override
        public Outcome apply(Workspace workspace) {
            return Outcome.Counts.ofInserting(workspace.tables().writer(table), RowSource.of(rows), onConflict, false);
        }

        @Override
        public boolean fitsLog() {
            return rows.length <= MAX_LOGGED_BYTES;
        }

        @Override
        public void encode(ByteWriter out) {
            table.encode(Tag.INSERT.start(out));
            out.put(onConflict.ordinal()).putSized(rows);
        }
    }

    /** No filters delete every row. */
    record DeleteWhere(TableRef table, List<Filter> filters) implements RowChange {
        @Override
        public Outcome apply(Workspace workspace) {
            return new DeleteMatching(table, Condition.of(filters)).apply(workspace);
        }

        @Override
        public void encode(ByteWriter out) {
            table.encode(Tag.DELETE_WHERE.start(out));
            out.putList(filters, Filter::encode);
        }
    }

    record DeleteMatching(TableRef table, Condition condition) implements RowChange {
        @Override
        public Outcome apply(Workspace workspace) {
            return new Outcome.Deleted(
                    Walk.delete(workspace.transaction(), workspace.tables().writer(table), condition));
        }

        @Override
        public int formatVersion() {
            return 2;
        }

        @Override
        public void encode(ByteWriter out) {
            table.encode(Tag.DELETE_MATCHING.start(out));
            condition.encode(out);
        }
    }
}
