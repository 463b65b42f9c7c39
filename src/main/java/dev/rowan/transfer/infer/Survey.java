package dev.rowan.transfer.infer;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Records;
import dev.rowan.transfer.records.Syntax;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;

/** One pass over a whole file, and the evidence that it gives about each column. */
public final class Survey {
    /** What is wanted of a column. */
    public enum Interest {
        NONE,
        /** Its type is known, but not how it spells numbers and dates. */
        CONVENTIONS,
        TYPE
    }

    private static final int ROWS_BETWEEN_CHECKS = 1024;

    private final List<Evidence> columns = new ArrayList<>();
    private final List<String> names;
    private final Syntax syntax;
    private long rows;

    public Survey(Records records, Function<String, Interest> interestByName) throws IOException {
        this.names = records.names();
        this.syntax = records.syntax();
        BitSet looked = new BitSet();
        int filled = 0;
        for (Fields fields = records.next(); ; fields = records.next(), rows++) {
            while (columns.size() < names.size()) {
                Interest interest = interestByName.apply(names.get(columns.size()));
                looked.set(columns.size(), interest != Interest.NONE);
                columns.add(new Evidence(interest == Interest.TYPE));
            }
            if (fields == null) {
                return;
            }
            for (int position = looked.nextSetBit(0); position >= 0; position = looked.nextSetBit(position + 1)) {
                Evidence column = columns.get(position);
                if (column.values == 0 && fields.hasValue(position) && ++filled > Schema.MAX_COLUMNS) {
                    throw new Refusal(
                                    Code.INVALID_SCHEMA,
                                    "a table has at most " + Schema.MAX_COLUMNS
                                            + " columns, and the file has values in more")
                            .atLine(fields.line);
                }
                column.add(fields, position, rows);
                if (rows % ROWS_BETWEEN_CHECKS == 0 && isExhausted(position)) {
                    looked.clear(position);
                }
            }
        }
    }

    /** More text could still rule a key out, and in JSON a value of another kind could follow. */
    private boolean isExhausted(int position) {
        return syntax.family() == Syntax.Family.DELIMITED
                && columns.get(position).isSettledAsText()
                && !ColumnNames.isAmong(names.get(position), NewTable.KEY_NAMES);
    }

    List<String> names() {
        return names;
    }

    Syntax syntax() {
        return syntax;
    }

    long rows() {
        return rows;
    }

    List<Evidence> columns() {
        return columns;
    }

    Evidence column(int position) {
        return columns.get(position);
    }
}
