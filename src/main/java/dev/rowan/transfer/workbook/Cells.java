package dev.rowan.transfer.workbook;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Code;
import dev.rowan.table.FloatText;
import dev.rowan.table.Literals;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.records.Fields.Kind;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** Reads a cell's value as the text of a field, and tells its kind. */
final class Cells {
    /** A spreadsheet shows 15 digits, and all integers of that many are exact in a double. */
    private static final double MAX_EXACT_INTEGER = 1e15;

    private final SharedStrings strings;
    private final List<NumberFormat> styles;
    private final boolean from1904;

    Cells(SharedStrings strings, List<NumberFormat> styles, boolean from1904) {
        this.strings = strings;
        this.styles = styles;
        this.from1904 = from1904;
    }

    static void appendText(String text, ByteWriter out) {
        if (!Literals.isUnicode(text)) {
            throw new Refusal(Code.INVALID_FILE, "a cell holds a lone surrogate, which is not Unicode text");
        }
        out.append(text);
    }

    /** From the cell's start to its end. An empty cell is bare, and empty text is quoted, as in CSV. */
    Kind read(Xml xml, ByteWriter out) throws XMLStreamException {
        String type = requireNonNullElse(xml.attribute("t"), "n");
        String style = xml.attribute("s");
        String value = null;
        boolean formula = false;
        int within = xml.depth();
        for (String element; (element = xml.next(within)) != null; ) {
            formula |= element.equals("f");
            value = element.equals("v") ? xml.text() : element.equals("is") ? xml.richText() : value;
        }
        if (value == null || value.isEmpty()) {
            return withoutValue(type, value != null, formula);
        }
        int start = out.size();
        switch (type) {
            case "s" -> strings.copy(Long.parseLong(value.strip()), out);
            case "inlineStr" -> appendText(value, out);
            case "str" -> appendText(Escapes.decode(value), out);
            default -> {
                return notText(type, value.strip(), style, out);
            }
        }
        return out.size() == start ? Kind.QUOTED : Kind.STRING;
    }

    /** A formula that gives "" is how a spreadsheet leaves a cell empty. One never computed is an error without text. */
    private static Kind withoutValue(String type, boolean emptyValue, boolean formula) {
        if (formula) {
            return type.equals("str") && emptyValue ? Kind.BARE : Kind.ERROR;
        }
        return type.equals("inlineStr") && emptyValue ? Kind.QUOTED : Kind.BARE;
    }

    private Kind notText(String type, String value, @Nullable String style, ByteWriter out) throws XMLStreamException {
        int index = style == null ? 0 : Integer.parseInt(style);
        NumberFormat format = index >= 0 && index < styles.size() ? styles.get(index) : NumberFormat.GENERAL;
        return switch (type) {
            case "n" -> number(value, format, out);
            case "b" -> put(Kind.BOOLEAN, Boolean.toString(value.equals("1") || value.equals("true")), out);
            case "e" -> put(Kind.ERROR, value, out);
            case "d" -> isoDate(value, format, out);
            default -> throw new XMLStreamException("a cell has the unknown type " + Refusal.quote(type));
        };
    }

    private Kind number(String value, NumberFormat format, ByteWriter out) {
        NumberFormat.Meaning meaning = format.meaning();
        Long micros = meaning == NumberFormat.Meaning.NUMBER || meaning == NumberFormat.Meaning.DECIMAL
                ? null
                : Serials.micros(value);
        if (micros == null) {
            return quantity(value, format, out);
        }
        if (meaning == NumberFormat.Meaning.DURATION
                || (meaning == NumberFormat.Meaning.TIME && micros <= Serials.MICROS_PER_DAY)) {
            return put(Kind.STRING, Serials.duration(micros), out);
        }
        LocalDateTime moment = Serials.moment(micros, from1904);
        if (moment == null) {
            return quantity(value, format, out);
        }
        return meaning == NumberFormat.Meaning.DATE && moment.toLocalTime().equals(LocalTime.MIN)
                ? put(Kind.DATE, moment.toLocalDate().toString(), out)
                : put(Kind.TIMESTAMP, DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(moment), out);
    }

    /** Programs differ in the digits that they write for one double, so it is spelled anew. */
    private static Kind quantity(String value, NumberFormat format, ByteWriter out) {
        double number = Double.parseDouble(value);
        if (!Double.isFinite(number)) {
            return put(Kind.ERROR, "#NUM!", out);
        }
        if (Math.abs(number) >= MAX_EXACT_INTEGER && value.matches("-?[1-9]\\d*")) {
            return put(Kind.NUMBER, value, out);
        }
        if (format.meaning() == NumberFormat.Meaning.DECIMAL
                || number != Math.rint(number)
                || Math.abs(number) >= MAX_EXACT_INTEGER) {
            return put(Kind.NUMBER, FloatText.of(number), out);
        }
        String digits = Long.toString((long) number);
        return put(
                Kind.NUMBER, "0".repeat(number < 0 ? 0 : Math.max(0, format.digits() - digits.length())) + digits, out);
    }

    /** The strict flavour of the format writes dates and times as ISO 8601. */
    private static Kind isoDate(String value, NumberFormat format, ByteWriter out) {
        if (value.matches("\\d{4}-\\d\\d-\\d\\d(T00:00:00(\\.0+)?Z?)?")
                && format.meaning() != NumberFormat.Meaning.DATE_AND_TIME) {
            return put(Kind.DATE, value.substring(0, "2026-01-31".length()), out);
        }
        return put(value.matches("\\d{4}-.*") ? Kind.TIMESTAMP : Kind.STRING, value, out);
    }

    private static Kind put(Kind kind, String text, ByteWriter out) {
        out.append(text);
        return kind;
    }
}
