package dev.rowan.transfer.csv;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;

/** Quotes that one dialect cannot read. It becomes a refusal once the other dialects have been tried. */
final class Misquoted extends RuntimeException {
    final long line;

    Misquoted(String fault, long line) {
        super(fault, null, false, false);
        this.line = line;
    }

    Refusal refusal() {
        return new Refusal(Code.INVALID_FILE, String.valueOf(getMessage())).atLine(line);
    }
}
