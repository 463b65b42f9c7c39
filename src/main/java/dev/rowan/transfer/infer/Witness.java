package dev.rowan.transfer.infer;

import dev.rowan.table.Refusal;

/** A cell, for a message. */
record Witness(String text, long line) {
    private static final int MAX_CHARS = 200;

    Witness {
        text = text.length() > MAX_CHARS ? text.substring(0, MAX_CHARS) : text;
    }

    @Override
    public String toString() {
        return Refusal.quote(text) + (line > 0 ? " on line " + line : "");
    }
}
