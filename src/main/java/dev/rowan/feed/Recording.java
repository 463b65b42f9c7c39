package dev.rowan.feed;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one table's feed. It outlasts the setting, and the table, until the last entry has been trimmed.
 *
 * @param floor every change of the table after it is kept
 * @param named the transaction since which the table has been recorded under its name
 */
record Recording(State state, long keepSeconds, Position floor, long named) {
    /** Stored by position. */
    enum State {
        ON,
        OFF,
        DROPPED
    }

    private static final State[] STATES = State.values();

    static @Nullable Recording find(Pages pages, long table) {
        return Keys.find(pages, Keys.RECORDING.of(table), Recording::decode);
    }

    static Recording begun(long keepSeconds, long transaction) {
        return new Recording(State.ON, keepSeconds, Position.endOf(transaction), transaction);
    }

    /** Nobody can read what it has, so that is due to be trimmed. */
    static Recording stopped(long transaction) {
        return new Recording(State.OFF, 0, Position.endOf(transaction), transaction);
    }

    Recording trimmedTo(Position last) {
        return new Recording(state, keepSeconds, floor.orLater(last), named);
    }

    boolean hasOutlived(Entry entry, long nowMicros) {
        return state == State.OFF || (nowMicros - entry.micros()) / 1_000_000 >= keepSeconds;
    }

    byte[] encode() {
        ByteWriter out = new ByteWriter().put(state.ordinal()).putVarint(keepSeconds);
        return floor.encode(out).putVarint(named).toArray();
    }

    static Recording decode(ByteReader in) {
        return new Recording(in.getChoice(STATES), in.getVarint(), Position.decode(in), in.getVarint());
    }
}
