package dev.rowan.transfer.workbook;

import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.transfer.records.Fields;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** The rows of a sheet's XML that have a value. A row's line is its number. */
final class SheetRows {
    static final int MAX_ROWS = 1 << 20;
    private static final int MAX_COLUMNS = 1 << 14;
    private static final Pattern RANGE = Pattern.compile("[A-Z]{1,3}(\\d{1,7}):[A-Z]{1,3}(\\d{1,7})");

    /** Cells that are merged over several rows, of which only the first has the value. */
    record Merge(String range, long firstLine) {}

    private final Xml xml;
    private final Cells cells;
    private final Fields fields = new Fields();
    private long line;
    private @Nullable Merge lowestMerge;

    SheetRows(Xml xml, Cells cells) {
        this.xml = xml;
        this.cells = cells;
    }

    @Nullable
    Fields next() throws XMLStreamException {
        for (String element; (element = xml.next()) != null; ) {
            if (element.equals("row") && readRow()) {
                return fields;
            }
            if (element.equals("mergeCell")) {
                addMerge(String.valueOf(xml.attribute("ref")));
            }
        }
        return null;
    }

    /** Known at the end. */
    @Nullable
    Merge lowestMerge() {
        return lowestMerge;
    }

    private boolean readRow() throws XMLStreamException {
        String stated = xml.attribute("r");
        long number = stated == null ? line + 1 : Long.parseLong(stated);
        if (number <= line || number > MAX_ROWS) {
            throw new XMLStreamException("row " + number + " is out of order, or past the last that a sheet has");
        }
        line = number;
        fields.clear(line);
        int within = xml.depth();
        try {
            int column = -1;
            for (String element; (element = xml.next(within)) != null; ) {
                if (element.equals("c")) {
                    column = readCell(column + 1);
                }
            }
        } catch (Refusal refusal) {
            throw refusal.atLine(line);
        }
        return fields.count() > 0;
    }

    /** Takes the first column that the cell may be in, and returns the one that it is in. */
    private int readCell(int next) throws XMLStreamException {
        String address = xml.attribute("r");
        int column = address == null ? next : column(address);
        if (column < next || column >= MAX_COLUMNS) {
            throw new XMLStreamException("a cell of row " + line + " is out of order, or past the last column");
        }
        int start = fields.bytes.size();
        Fields.Kind kind = cells.read(xml, fields.bytes);
        if (fields.bytes.size() > 2 * Row.MAX_BYTES) {
            throw Row.tooLarge();
        }
        if (kind != Fields.Kind.BARE) {
            fields.set(column, kind, start);
        }
        return column;
    }

    /** From 0, for an address such as AB12. */
    private static int column(String address) {
        int number = 0;
        for (int at = 0; at < address.length() && number <= MAX_COLUMNS && address.charAt(at) >= 'A'; at++) {
            number = number * 26 + (Character.toUpperCase(address.charAt(at)) - 'A' + 1);
        }
        return number - 1;
    }

    private void addMerge(String range) {
        Matcher rows = RANGE.matcher(range);
        if (rows.matches() && !rows.group(1).equals(rows.group(2))) {
            Merge merge = new Merge(range, Long.parseLong(rows.group(1)));
            lowestMerge = lowestMerge == null || merge.firstLine > lowestMerge.firstLine ? merge : lowestMerge;
        }
    }
}
