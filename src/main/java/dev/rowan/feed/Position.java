package dev.rowan.feed;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.HexFormat;
import java.util.UUID;

/**
 * A place among the changes of all tables: right after one change, or after a whole transaction.
 *
 * @param ordinal the change's place in its transaction, across tables
 */
public record Position(long transaction, int ordinal) implements Comparable<Position> {
    private static final int END = 0xFF_FFFF;
    private static final int HISTORY_DIGITS = 16;
    private static final int TRANSACTION_DIGITS = 12;
    private static final int ORDINAL_DIGITS = 6;
    private static final int ORDINAL_AT = HISTORY_DIGITS + TRANSACTION_DIGITS;
    private static final HexFormat HEX = HexFormat.of();

    static Position endOf(long transaction) {
        return new Position(transaction, END);
    }

    /** Reads what {@link #format} wrote, and refuses what it wrote for another history. */
    public static Position parse(String text, UUID history) {
        if (text.length() != ORDINAL_AT + ORDINAL_DIGITS || !text.chars().allMatch(HexFormat::isHexDigit)) {
            throw new Refusal(
                    Code.BAD_PARAMETER,
                    Refusal.quote(text) + " is not a position; take one from a change, a page of changes or a select's"
                            + " Rowan-Position header");
        }
        if (HexFormat.fromHexDigitsToLong(text, 0, HISTORY_DIGITS) != mark(history)) {
            throw gone("it is from another database, or from before a restore");
        }
        return new Position(
                HexFormat.fromHexDigitsToLong(text, HISTORY_DIGITS, ORDINAL_AT),
                HexFormat.fromHexDigits(text, ORDINAL_AT, text.length()));
    }

    static Refusal gone(String why) {
        return new Refusal(
                Code.POSITION_GONE,
                "the position is gone: " + why + ". Read the table again, and go on from that reply's Rowan-Position");
    }

    public String format(UUID history) {
        return HEX.toHexDigits(mark(history))
                + HEX.toHexDigits(transaction, TRANSACTION_DIGITS)
                + HEX.toHexDigits(ordinal, ORDINAL_DIGITS);
    }

    ByteWriter encode(ByteWriter out) {
        return out.putVarint(transaction).putVarint(ordinal);
    }

    static Position decode(ByteReader in) {
        return new Position(in.getVarint(), in.getCount());
    }

    boolean isEnd() {
        return ordinal == END;
    }

    public boolean isBefore(Position other) {
        return compareTo(other) < 0;
    }

    Position orLater(Position other) {
        return isBefore(other) ? other : this;
    }

    @Override
    public int compareTo(Position other) {
        return transaction != other.transaction
                ? Long.compare(transaction, other.transaction)
                : Integer.compare(ordinal, other.ordinal);
    }

    private static long mark(UUID history) {
        return history.getMostSignificantBits() ^ history.getLeastSignificantBits();
    }
}
