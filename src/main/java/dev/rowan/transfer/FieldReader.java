package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.NumberInput;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.Literals;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import dev.rowan.transfer.csv.Formulas;
import dev.rowan.transfer.infer.Dates;
import dev.rowan.transfer.infer.Numbers;
import dev.rowan.transfer.infer.Survey;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Notes;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts one of a file's fields into one column of a row, in whichever of the usual spellings it comes. */
final class FieldReader {
    private static final Set<String> TRUE =
            Set.of("true", "t", "yes", "y", "1", "on", "wahr", "vrai", "verdadero", "ja");
    private static final Set<String> FALSE =
            Set.of("false", "f", "no", "n", "0", "off", "falsch", "faux", "falso", "nein");

    private final int field;
    private final int position;
    private final Column column;
    private final boolean assignable;
    private final boolean raw;
    private final Notes notes;

    /** Asked only at the first cell whose reading depends on the rest, so a plain file is read once. */
    private final Supplier<Survey> survey;

    private char decimalMark;
    private @Nullable DateOrder dateOrder;

    FieldReader(int field, Schema schema, int position, boolean raw, Supplier<Survey> survey, Notes notes) {
        this.field = field;
        this.position = position;
        this.column = schema.column(position);
        this.assignable = schema.assignsKeys() && schema.keyColumn(0) == position;
        this.raw = raw;
        this.survey = survey;
        this.notes = notes;
    }

    void read(Fields fields, Row row) {
        Fields.Kind kind = fields.kind(field);
        if (kind == Fields.Kind.ABSENT) {
            return;
        }
        if (row.isGiven(position)) {
            throw column.refuse("is given twice, under two spellings of its name");
        }
        if (kind == Fields.Kind.NULL) {
            row.setNull(position);
        } else if (column.type() == Type.TEXT) {
            readText(fields, row);
        } else if (fields.isBlank(field)) {
            if (!assignable) {
                row.setNull(position);
            }
        } else if (column.type() == Type.JSON) {
            readJson(fields, row);
        } else {
            long plain = column.type() == Type.INTEGER ? Numbers.plainInteger(fields, field) : Numbers.NOT_PLAIN;
            row.setNumber(
                    position,
                    plain != Numbers.NOT_PLAIN
                            ? plain
                            : parse(fields.text(field).strip(), kind));
        }
    }

    private void readText(Fields fields, Row row) {
        byte[] bytes = fields.bytes.array();
        int start = fields.start(field);
        int end = fields.end(field);
        if (!fields.isCsv(field) && fields.kind(field) != Fields.Kind.STRING) {
            throw mismatch(fields.text(field));
        }
        if (start == end && fields.kind(field) == Fields.Kind.BARE && column.nullable()) {
            row.setNull(position);
            return;
        }
        start += !raw && fields.isCsv(field) && Formulas.isGuarded(bytes, start, end) ? 1 : 0;
        row.setBytes(position, bytes, start, end - start);
    }

    private void readJson(Fields fields, Row row) {
        byte[] bytes = fields.bytes.array();
        int start = fields.start(field);
        int length = fields.end(field) - start;
        ByteWriter json = new ByteWriter(length + 2);
        if (fields.kind(field) == Fields.Kind.STRING) {
            ValueText.string(bytes, start, length, json);
        } else if (!fields.isCsv(field)) {
            json.put(bytes, start, length);
        } else if (!copyJson(bytes, start, length, json)) {
            row.setNull(position);
            return;
        }
        row.setBytes(position, json.array(), 0, json.size());
    }

    /** Returns false for JSON's null. */
    private boolean copyJson(byte[] bytes, int start, int length, ByteWriter json) {
        try {
            return Json.read(bytes, start, length, parser -> {
                JsonValue.copy(parser, json);
                return parser.currentToken() != JsonToken.VALUE_NULL;
            });
        } catch (Refusal refusal) {
            throw refusal.code() == Code.MALFORMED
                    ? mismatch(new String(bytes, start, length, UTF_8))
                    : refusal.inColumn(column.name());
        }
    }

    private long parse(String text, Fields.Kind kind) {
        return switch (column.type()) {
            case INTEGER -> Numbers.wholeValue(plainNumber(text, kind)).orElseThrow(() -> mismatch(text));
            case FLOAT -> {
                double value = NumberInput.parseDouble(plainNumber(text, kind), true);
                if (!Double.isFinite(value)) {
                    throw mismatch(text);
                }
                yield Double.doubleToRawLongBits(value);
            }
            case BOOLEAN -> {
                String word = text.toLowerCase(Locale.ROOT);
                if (!TRUE.contains(word) && !FALSE.contains(word)) {
                    throw mismatch(text);
                }
                yield TRUE.contains(word) ? 1 : 0;
            }
            default -> dateOrTime(text);
        };
    }

    private String plainNumber(String text, Fields.Kind kind) {
        if (kind == Fields.Kind.NUMBER) {
            return text;
        }
        boolean marked = text.indexOf('.') >= 0 || text.indexOf(',') >= 0;
        if (marked && decimalMark == 0) {
            decimalMark = survey.get().decimalMark(field, column.type());
        }
        Numbers.Reading number = Numbers.read(text, marked ? decimalMark : '.');
        if (number == null && Numbers.read(text, decimalMark == '.' ? ',' : '.') != null) {
            throw column.refuse("is read with '" + decimalMark + "' as its decimal mark, which " + Refusal.quote(text)
                    + " does not fit; mend the cell, or pass decimal=");
        }
        if (number == null) {
            throw mismatch(text);
        }
        return number.plain();
    }

    private long dateOrTime(String text) {
        Dates.Reading date = Dates.read(text, requireNonNullElse(dateOrder, DateOrder.DMY));
        if (dateOrder == null && (date == null ? Dates.read(text, DateOrder.MDY) != null : date.ordered())) {
            dateOrder = survey.get().dateOrder(field);
            date = Dates.read(text, dateOrder);
        }
        if (date == null || (column.type() == Type.DATE && !date.isMidnight())) {
            throw column.refuse("must be " + Literals.expected(column.type()) + ", not " + Refusal.quote(text)
                    + (date == null
                            ? " (other spellings work too, with a year of four digits)"
                            : ", which has a time of day"));
        }
        if (column.type() == Type.TIMESTAMP && !date.zoned()) {
            notes.add(Refusal.quote(column.name()) + " has times without a zone, which were taken as UTC");
        }
        return column.type() == Type.DATE ? date.day() : date.micros();
    }

    private Refusal mismatch(String text) {
        return column.refuse("must be " + Literals.expected(column.type()) + ", not " + Refusal.quote(text));
    }
}
