package dev.rowan.feed;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import org.jspecify.annotations.Nullable;

/** The table that had a name from one transaction until a reset, for readers who have yet to learn that it lost it. */
record FormerName(long table, long since, Position until) {
    static @Nullable FormerName find(Pages pages, String name) {
        return Keys.find(
                pages,
                Keys.FORMER_NAME.named(name),
                in -> new FormerName(in.getVarint(), in.getVarint(), Position.decode(in)));
    }

    byte[] encode() {
        return until.encode(new ByteWriter().putVarint(table).putVarint(since)).toArray();
    }
}
