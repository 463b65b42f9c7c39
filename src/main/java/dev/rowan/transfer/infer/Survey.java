package dev.rowan.transfer.infer;

import static java.util.Objects.requireNonNull;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Type;
import dev.rowan.transfer.DateOrder;
import dev.rowan.transfer.ImportOptions;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Notes;
import dev.rowan.transfer.records.Records;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One pass over a whole file, and what it settles: each column's decimal mark, date order and, if asked, type. */
public final class Survey {
    /** The delimiter of a file that has none. */
    public static final char UNDELIMITED = 0;

    private final List<Evidence> columns = new ArrayList<>();
    private final List<String> names;
    private final char delimiter;
    private final ImportOptions options;
    private final Notes notes;
    private final Map<Integer, Character> inferredMarks = new HashMap<>();
    private long rows;

    /** The filter says which of the file's columns to look at. */
    public Survey(
            Records records,
            Predicate<String> wanted,
            boolean inferring,
            char delimiter,
            ImportOptions options,
            Notes notes)
            throws IOException {
        this.names = records.names();
        this.delimiter = delimiter;
        this.options = options;
        this.notes = notes;
        BitSet looked = new BitSet();
        for (Fields fields = records.next(); ; fields = records.next(), rows++) {
            while (columns.size() < names.size()) {
                looked.set(columns.size(), wanted.test(names.get(columns.size())));
                columns.add(new Evidence(inferring));
            }
            if (fields == null) {
                return;
            }
            for (int position = looked.nextSetBit(0); position >= 0; position = looked.nextSetBit(position + 1)) {
                columns.get(position).add(fields, position);
            }
        }
    }

    List<String> names() {
        return names;
    }

    long rows() {
        return rows;
    }

    Evidence evidence(int position) {
        return columns.get(position);
    }

    /** The narrowest type in which every value of the column survives. */
    Type type(int position) {
        Evidence column = columns.get(position);
        Type type = delimiter == UNDELIMITED ? jsonType(column) : csvType(position);
        if (type == Type.TEXT && column.firstText != null && column.typedBeforeText > 0) {
            notes.add(Refusal.quote(names.get(position)) + " is text because of " + column.firstText);
        }
        return type;
    }

    public char decimalMark(int position, Type type) {
        Character mark = findDecimalMark(position, type);
        if (mark == null) {
            Evidence.Witness cell = requireNonNull(columns.get(position).twoNumbers);
            throw ambiguous(
                    position,
                    cell,
                    "could have a decimal mark or a thousands mark, and nothing in the file settles it; pass decimal=point or decimal=comma");
        }
        if (mark == ',' && options.decimal() == null) {
            notes.add(Refusal.quote(names.get(position)) + " has decimal commas");
        }
        return mark;
    }

    public DateOrder dateOrder(int position) {
        Evidence column = columns.get(position);
        if (options.dateOrder() != null) {
            return options.dateOrder();
        }
        Evidence.Witness dayFirst = column.onlyIn.get(DateOrder.DMY);
        Evidence.Witness monthFirst = column.onlyIn.get(DateOrder.MDY);
        if (dayFirst != null && monthFirst != null) {
            throw ambiguous(
                    position,
                    monthFirst,
                    "has the month first, but " + dayFirst
                            + " has the day first; mend the file, as no dateOrder reads both");
        }
        // Dates with dots have the day first, unless this file shows otherwise.
        boolean dotsSettleIt = columns.stream().noneMatch(other -> other.onlyIn.containsKey(DateOrder.MDY));
        if (dayFirst == null
                && monthFirst == null
                && column.twoDates != null
                && !(dotsSettleIt && column.twoDates.text().matches("\\d+\\..*"))) {
            throw ambiguous(
                    position,
                    column.twoDates,
                    "could have the day or the month first, and nothing in the column settles it; pass dateOrder=dmy or dateOrder=mdy");
        }
        notes.add(Refusal.quote(names.get(position)) + " has the " + (monthFirst == null ? "day" : "month") + " first");
        return monthFirst == null ? DateOrder.DMY : DateOrder.MDY;
    }

    /** Null if the readings differ and nothing decides between them. */
    private @Nullable Character findDecimalMark(int position, Type type) {
        Evidence column = columns.get(position);
        if (options.decimal() != null || inferredMarks.containsKey(position)) {
            return inferredMarks.getOrDefault(position, options.decimal());
        }
        if (column.withPoint.own + column.withComma.own > 0 || column.twoNumbers == null) {
            return column.withComma.own > column.withPoint.own ? ',' : '.';
        }
        boolean points = columns.stream().anyMatch(other -> other.withPoint.all && other.withPoint.own > 0);
        boolean commas = hasDecimalCommas();
        if (points != commas) {
            return commas ? ',' : '.';
        }
        // Programs write 1.234 everywhere but in the semicolon files of those who write 1,234.
        boolean wholeEitherWay = type == Type.INTEGER && column.withPoint.whole && delimiter != ',';
        if (delimiter != ';' && column.withPoint.groupMarks.isEmpty() && !wholeEitherWay) {
            return '.';
        }
        if (type == Type.INTEGER && column.withPoint.whole != column.withComma.whole) {
            return column.withPoint.whole ? '.' : ',';
        }
        return type == Type.INTEGER && delimiter == ',' ? Character.valueOf('.') : null;
    }

    private boolean hasDecimalCommas() {
        return delimiter != ','
                && columns.stream().anyMatch(column -> column.withComma.all && column.withComma.own > 0);
    }

    private Type csvType(int position) {
        Evidence column = columns.get(position);
        // Where every field is quoted, "" is how a missing number looks; elsewhere it is text.
        if (column.values == 0 || column.firstText != null || (column.hasEmptyText && column.hasBareValue)) {
            return Type.TEXT;
        }
        if (column.booleans) {
            return column.plainlyBoolean ? Type.BOOLEAN : Type.TEXT;
        }
        if (column.dates || column.timestamps) {
            return column.dates ? Type.DATE : Type.TIMESTAMP;
        }
        boolean point = isNumeric(column.withPoint, '.');
        boolean comma = isNumeric(column.withComma, ',');
        if (!point && !comma) {
            return Type.TEXT;
        }
        boolean byComma = comma && (!point || decimalMark(position, Type.FLOAT) == ',');
        Evidence.AsNumbers numbers = byComma ? column.withComma : column.withPoint;
        inferredMarks.put(position, byComma ? ',' : '.');
        return numbers.integers ? Type.INTEGER : numbers.doubles ? Type.FLOAT : Type.TEXT;
    }

    /** Digits in groups may as well be a list, a telephone number or an address, unless something says otherwise. */
    private boolean isNumeric(Evidence.AsNumbers numbers, char mark) {
        if (options.decimal() != null) {
            return numbers.all && mark == options.decimal();
        }
        if (!numbers.all || (mark == ',' && delimiter == ',')) {
            return false;
        }
        return numbers.fractions
                || numbers.groupMarks.stream()
                        .noneMatch(group -> group == ' '
                                || group == delimiter
                                || (group == '.' && delimiter != ';' && !hasDecimalCommas()));
    }

    /** JSON has said what is a number and what a string, so only dates are looked for inside strings. */
    private static Type jsonType(Evidence column) {
        if (column.kinds.size() > 1 || column.kinds.contains(Fields.Kind.NESTED)) {
            return Type.JSON;
        }
        if (column.kinds.contains(Fields.Kind.NUMBER)) {
            Evidence.AsNumbers numbers = column.withPoint;
            return !numbers.all
                    ? Type.JSON
                    : numbers.integers ? Type.INTEGER : numbers.doubles ? Type.FLOAT : Type.JSON;
        }
        if (column.kinds.contains(Fields.Kind.BOOLEAN)) {
            return Type.BOOLEAN;
        }
        boolean typed = column.values > 0 && column.firstText == null;
        return typed && column.dates ? Type.DATE : typed && column.timestamps ? Type.TIMESTAMP : Type.TEXT;
    }

    private Refusal ambiguous(int position, Evidence.Witness cell, String fault) {
        return new Refusal(
                        Code.AMBIGUOUS,
                        Refusal.quote(cell.text()) + " in column " + Refusal.quote(names.get(position)) + " " + fault)
                .inColumn(names.get(position))
                .atLine(cell.line());
    }
}
