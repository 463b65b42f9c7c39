package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonParser;
import dev.rowan.table.Increments;
import dev.rowan.table.Literals;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/** What a patch adds to some columns, as a URL or a batch says it. */
@API(status = API.Status.INTERNAL)
public final class Addends {
    private static final Pattern PLUS = Pattern.compile("^[ +](?=[0-9.])");

    private final Schema schema;
    private final List<Integer> columns = new ArrayList<>();
    private final List<Long> numbers = new ArrayList<>();

    public Addends(Schema schema) {
        this.schema = schema;
    }

    /**
     * From a parameter's value, in which a plus sign arrives as a space. A number that a decimal column cannot hold is
     * refused as it is in a row, and any other fault as the parameter's.
     */
    public void read(String parameter, String column, String text) {
        String number = PLUS.matcher(text).replaceFirst("");
        Row row = new Row(schema);
        boolean isDecimal = false;
        try {
            int position = Increments.column(schema, column);
            isDecimal = row.type(position) == Type.DECIMAL && Literals.isNumber(number);
            Literals.parse(row, position, number);
            take(row, position);
        } catch (Refusal refusal) {
            throw isDecimal ? refusal : refusal.about(parameter);
        }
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
