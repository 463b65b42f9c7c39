package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonParser;
import dev.rowan.table.Increments;
import dev.rowan.table.Literals;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;

/** What a patch adds to some columns, as a URL or a batch says it. */
@API(status = API.Status.INTERNAL)
public final class Addends {
    private final Schema schema;
    private final List<Integer> columns = new ArrayList<>();
    private final List<Long> numbers = new ArrayList<>();

    public Addends(Schema schema) {
        this.schema = schema;
    }

    /** From a parameter's value. The plus sign that a sender may write arrives as a space. */
    public void read(String column, String text) {
        Row row = new Row(schema);
        int position = Increments.column(schema, column);
        Literals.parse(
                row,
                position,
                text.length() > 1 && " +".indexOf(text.charAt(0)) >= 0 && text.charAt(1) != '-'
                        ? text.substring(1)
                        : text);
        take(row, position);
    }

    /** From an object of columns and their amounts. */
    Addends read(JsonParser parser) throws IOException {
        JsonRow values = new JsonRow(schema);
        Row row = values.clear();
        for (String name; (name = Json.nextMember(parser)) != null; ) {
            int position = Increments.column(schema, name);
            values.readValue(parser, position);
            if (row.isNull(position)) {
                throw schema.column(position).refuse("needs a number to add, not null");
            }
            take(row, position);
        }
        return this;
    }

    List<Integer> columns() {
        return columns;
    }

    /** Puts the amounts in their columns, which the row must have left out. */
    Row addTo(Row row) {
        for (int nth = 0; nth < columns.size(); nth++) {
            if (row.isGiven(columns.get(nth))) {
                throw schema.column(columns.get(nth)).refuse("is both set and added to; do one of the two");
            }
            row.setNumber(columns.get(nth), numbers.get(nth));
        }
        return row;
    }

    private void take(Row row, int position) {
        columns.add(position);
        numbers.add(row.number(position));
    }
}
