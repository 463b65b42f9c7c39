package dev.rowan.transfer.grid;

import dev.rowan.transfer.records.Fields;
import java.util.regex.Pattern;

/** Spots a row of totals at the end, which may fit every column's type and so be noticed by nothing else. */
final class Totals {
    private static final Pattern LABEL =
            Pattern.compile("(?i)((grand )?totals?|totale|sum|summe|suma|somme|gesamt|gesamtsumme):?");
    private static final int MAX_LABEL_BYTES = 12;
    private static final int LABEL_CELLS = 3;
    private static final int MAX_ROWS = 3;

    private long row;
    private long line;
    private long lastLine;

    /** Costs a look at one byte of a few cells, for most rows. */
    static boolean isLabelled(Fields fields) {
        for (int position = 0; position < Math.min(fields.count(), LABEL_CELLS); position++) {
            int length = fields.end(position) - fields.start(position);
            if (length >= "sum".length()
                    && length <= MAX_LABEL_BYTES
                    && startsLikeLabel(fields.bytes.array(), fields.start(position))
                    && LABEL.matcher(fields.text(position)).matches()) {
                return true;
            }
        }
        return false;
    }

    void watch(Fields fields, long index) {
        lastLine = fields.line;
        if (line == 0 && isLabelled(fields)) {
            row = index;
            line = fields.line;
        }
    }

    /** How many of the last rows the totals start, or 0. A word that many rows have is data. */
    long footerRows(long rows) {
        return line > 0 && row > 0 && rows - row <= MAX_ROWS ? rows - row : 0;
    }

    long line() {
        return line;
    }

    long lastLine() {
        return lastLine;
    }

    private static boolean startsLikeLabel(byte[] text, int at) {
        int lowerCase = 0x20;
        return switch (text[at] | lowerCase) {
            case 't' -> (text[at + 2] | lowerCase) == 't';
            case 's' -> (text[at + 2] | lowerCase) == 'm';
            case 'g' -> (text[at + 1] | lowerCase) == 'r' || (text[at + 2] | lowerCase) == 's';
            default -> false;
        };
    }
}
