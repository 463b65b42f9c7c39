package dev.rowan.transfer;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.transfer.infer.ColumnNames;
import dev.rowan.transfer.infer.Conventions;
import dev.rowan.transfer.infer.NewTable;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Records;
import dev.rowan.transfer.records.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Matches a file's fields to a table's columns by name, and reads its records into one reused row. */
final class RowReader {
    private final Schema schema;
    private final ColumnNames columns;
    private final List<String> names;
    private final Syntax syntax;
    private final Supplier<Conventions> conventions;
    private final ImportContext context;
    private final Row row;

    /** By the file's positions; null for a field without a name. */
    private final List<@Nullable FieldReader> readers = new ArrayList<>();

    /** The names, if given, replace the file's own. */
    RowReader(
            Schema schema,
            Records records,
            @Nullable List<String> givenNames,
            Supplier<Conventions> conventions,
            ImportContext context) {
        this.schema = schema;
        this.columns = new ColumnNames(schema);
        this.names = givenNames == null ? records.names() : givenNames;
        this.syntax = records.syntax();
        this.conventions = conventions;
        this.context = context;
        this.row = new Row(schema);
        try {
            matchNewNames();
        } catch (Refusal refusal) {
            throw records.headerLine() > 0 ? refusal.atLine(records.headerLine()) : refusal;
        }
    }

    Row read(Fields fields) {
        matchNewNames();
        row.clear();
        for (int field = 0; field < readers.size(); field++) {
            FieldReader reader = readers.get(field);
            if (reader != null) {
                reader.read(fields, row);
            } else if (fields.hasValue(field)) {
                throw new Refusal(
                        Code.INVALID_FILE,
                        "field " + (field + 1) + " holds " + Refusal.quote(fields.text(field))
                                + ", but its column has no name; name it in the file, or add a column called "
                                + NewTable.nameAt(field) + " to the table");
            }
        }
        return row;
    }

    private void matchNewNames() {
        while (readers.size() < names.size()) {
            int field = readers.size();
            int position = position(field);
            readers.add(
                    position == Schema.NO_COLUMN
                            ? null
                            : new FieldReader(field, schema, position, syntax, conventions, context));
        }
    }

    /** A field without a name goes where it would if its file had defined the table. */
    private int position(int field) {
        String name = names.get(field);
        if (name.isEmpty()) {
            return names.contains(NewTable.nameAt(field)) ? Schema.NO_COLUMN : schema.position(NewTable.nameAt(field));
        }
        try {
            return columns.find(name) != Schema.NO_COLUMN
                    ? columns.find(name)
                    : schema.position(name, Code.INVALID_FILE);
        } catch (Refusal unknown) {
            throw unknown.and("add the column to the table, or take it out of the file");
        }
    }
}
