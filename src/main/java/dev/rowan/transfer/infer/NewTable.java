package dev.rowan.transfer.infer;

import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import dev.rowan.transfer.records.Notes;
import dev.rowan.tree.Caps;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The definitions that a surveyed file could get, in order of preference. They differ only in their key. */
public final class NewTable {
    private static final String ROWID = "rowid";

    private final String name;
    private final Survey survey;

    /** By the file's positions; empty for a column without a name or a value. */
    private final List<String> columnNames = new ArrayList<>();

    private final Map<Integer, Type> types = new LinkedHashMap<>();

    public NewTable(String name, Survey survey, Notes notes) {
        this.name = name;
        this.survey = survey;
        for (int field = 0; field < survey.names().size(); field++) {
            String column = survey.names().get(field);
            if (column.isEmpty() && survey.evidence(field).values > 0) {
                column = unused("column_" + (field + 1));
                notes.add("column " + (field + 1) + " has no name, and is called " + column);
            }
            if (!column.isEmpty() && columnNames.contains(column)) {
                throw new Refusal(Code.INVALID_FILE, "the header names " + Refusal.quote(column) + " twice; rename one")
                        .inColumn(column);
            }
            columnNames.add(column);
            if (!column.isEmpty()) {
                types.put(field, survey.type(field));
            }
        }
        if (types.isEmpty()) {
            throw new Refusal(Code.INVALID_FILE, "the file has no rows to take columns from; create the table first");
        }
    }

    public List<String> columnNames() {
        return columnNames;
    }

    public Schema keyedBy(List<String> wanted) {
        List<String> key = new ArrayList<>();
        for (String column : wanted) {
            int field = columnNames.contains(column) ? columnNames.indexOf(column) : find(column);
            if (field < 0) {
                throw new Refusal(
                                Code.BAD_PARAMETER,
                                "key=" + Refusal.quote(column) + " is not one of the file's columns, "
                                        + Refusal.quote(String.join(", ", columnNames)))
                        .inColumn(column);
            }
            key.add(columnNames.get(field));
        }
        return schema(List.of(), key);
    }

    /** Keyed by a column that would do as the key if its values turn out to be unique. */
    public List<Schema> withOwnKey(int maxKeyBytes) {
        return Stream.of("id", ROWID)
                .map(this::find)
                .filter(field -> field >= 0 && types.get(field) != Type.JSON)
                .filter(field -> survey.evidence(field).values == survey.rows()
                        && survey.evidence(field).longestBytes < maxKeyBytes)
                .map(field -> schema(List.of(), List.of(columnNames.get(field))))
                .toList();
    }

    public Schema withAddedKey() {
        String key = unused(ROWID);
        return schema(List.of(Column.of(key, Type.INTEGER, false)), List.of(key));
    }

    private Schema schema(List<Column> added, List<String> key) {
        List<Column> columns = new ArrayList<>(added);
        types.forEach((field, type) ->
                columns.add(Column.of(columnNames.get(field), type, !key.contains(columnNames.get(field)))));
        return new Schema(name, columns, key, Caps.NONE, List.of());
    }

    private int find(String column) {
        return columnNames.stream().map(ColumnNames::fold).toList().indexOf(ColumnNames.fold(column));
    }

    private String unused(String wanted) {
        String column = wanted;
        for (int number = 2; survey.names().contains(column); number++) {
            column = wanted + "_" + number;
        }
        return column;
    }
}
