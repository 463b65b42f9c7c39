package dev.rowan.transfer;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.transfer.infer.ColumnNames;
import dev.rowan.transfer.infer.Survey;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Notes;
import dev.rowan.transfer.records.Records;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Matches a file's fields to a table's columns by name, and reads its records into one reused row. */
final class RowReader {
    private final Schema schema;
    private final ColumnNames columns;
    private final List<String> names;
    private final boolean raw;
    private final Supplier<Survey> survey;
    private final Notes notes;
    private final Row row;

    /** By the file's positions; null for a field without a name. */
    private final List<@Nullable FieldReader> readers = new ArrayList<>();

    RowReader(
            Schema schema,
            Records records,
            @Nullable List<String> givenNames,
            boolean raw,
            Supplier<Survey> survey,
            Notes notes) {
        this.schema = schema;
        this.columns = new ColumnNames(schema);
        this.names = givenNames == null ? records.names() : givenNames;
        this.raw = raw;
        this.survey = survey;
        this.notes = notes;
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
            } else if (fields.kind(field) != Fields.Kind.ABSENT
                    && fields.kind(field) != Fields.Kind.NULL
                    && !fields.isBlank(field)) {
                throw new Refusal(
                        Code.INVALID_FILE,
                        "field " + (field + 1) + " holds " + Refusal.quote(fields.text(field))
                                + ", but its column has no name");
            }
        }
        return row;
    }

    private void matchNewNames() {
        while (readers.size() < names.size()) {
            String name = names.get(readers.size());
            if (name.isEmpty()) {
                readers.add(null);
                continue;
            }
            int position = columns.find(name) != Schema.NO_COLUMN
                    ? columns.find(name)
                    : schema.position(name, Code.INVALID_FILE);
            readers.add(new FieldReader(readers.size(), schema, position, raw, survey, notes));
        }
    }
}
