package dev.rowan.feed;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;

/**
 * The last transaction that touched a feed. The count is part of the data, unlike a command's sequence number, so nodes
 * with the same rows have the same positions.
 */
record Clock(long transaction, long micros) {
    private static final Clock START = new Clock(0, 0);

    static Clock of(Pages pages) {
        return requireNonNullElse(
                Keys.find(pages, Keys.CLOCK.of(), in -> new Clock(in.getLong(), in.getLong())), START);
    }

    /** Time never runs backwards in a feed, so that the oldest changes are always the first. */
    Clock next(long nowMicros) {
        return new Clock(transaction + 1, Math.max(micros, nowMicros));
    }

    byte[] encode() {
        return new ByteWriter(2 * Long.BYTES)
                .putLong(transaction)
                .putLong(micros)
                .array();
    }
}
