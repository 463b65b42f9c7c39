package dev.rowan.engine;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Column;
import dev.rowan.table.Index;
import dev.rowan.table.RowSorter;
import dev.rowan.table.Schema;

/** The commands that change definitions. */
public sealed interface SchemaChange extends Command {
    record CreateTable(Schema schema) implements SchemaChange {
        @Override
        public Outcome apply(Workspace workspace) {
            return new Outcome.Defined(workspace.tables().create(schema).schema());
        }

        @Override
        public int formatVersion() {
            return schema.formatVersion();
        }

        @Override
        public void encode(ByteWriter out) {
            schema.encode(Tag.CREATE_TABLE.start(out));
        }
    }

    record DropTable(String table) implements SchemaChange {
        @Override
        public Outcome apply(Workspace workspace) {
            long id = workspace.tables().require(table).id();
            workspace.tables().drop(table);
            Receipts.forgetRows(workspace.transaction(), id);
            return new Outcome.Dropped();
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.DROP_TABLE.start(out).putText(table);
        }
    }

    record AddColumn(String table, Column column) implements SchemaChange {
        @Override
        public Outcome apply(Workspace workspace) {
            return new Outcome.Defined(
                    workspace.tables().addColumn(table, column).schema());
        }

        @Override
        public void encode(ByteWriter out) {
            column.encode(Tag.ADD_COLUMN.start(out).putText(table));
        }
    }

    record CreateIndex(String table, Index index) implements SchemaChange {
        @Override
        public Outcome apply(Workspace workspace) {
            try (RowSorter sorter = workspace.newSorter()) {
                return new Outcome.Defined(
                        workspace.tables().createIndex(table, index, sorter).schema());
            }
        }

        @Override
        public int formatVersion() {
            return index.formatVersion();
        }

        @Override
        public void encode(ByteWriter out) {
            index.encode(Tag.CREATE_INDEX.start(out).putText(table));
        }
    }

    record DropIndex(String table, String index) implements SchemaChange {
        @Override
        public Outcome apply(Workspace workspace) {
            workspace.tables().dropIndex(table, index);
            return new Outcome.Dropped();
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.DROP_INDEX.start(out).putText(table).putText(index);
        }
    }
}
