package dev.rowan.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;

/** A column's definition. The limits are {@link #NO_MIN}, {@link #NO_MAX} and {@link #NO_MAX_BYTES} where unset. */
public record Column(String name, Type type, boolean nullable, long min, long max, int maxBytes) {
    public static final long NO_MIN = Long.MIN_VALUE;
    public static final long NO_MAX = Long.MAX_VALUE;
    public static final int NO_MAX_BYTES = Integer.MAX_VALUE;
    public static final int MAX_NAME_BYTES = 128;

    public Column {
        if (name.isEmpty() || name.getBytes(UTF_8).length > MAX_NAME_BYTES || !Literals.isUnicode(name)) {
            throw invalid(name, "needs a name of 1 to " + MAX_NAME_BYTES + " bytes of Unicode text");
        }
        if (type != Type.INTEGER && (min != NO_MIN || max != NO_MAX)) {
            throw invalid(name, "is " + type.label() + ", and only an integer column takes min and max");
        }
        if (min > max) {
            throw invalid(name, "has a min above its max");
        }
        if (maxBytes < 0 || (!type.isBytes() && maxBytes != NO_MAX_BYTES)) {
            throw invalid(name, "cannot have that maxBytes: it is 0 or more, for a text or json column");
        }
    }

    public static Column of(String name, Type type, boolean nullable) {
        return new Column(name, type, nullable, NO_MIN, NO_MAX, NO_MAX_BYTES);
    }

    /** A refusal of a value, whose detail starts with this column's name. */
    public Refusal refuse(String fault) {
        return new Refusal(Code.INVALID_ROW, Refusal.quote(name) + " " + fault).inColumn(name);
    }

    static Refusal invalid(String name, String fault) {
        return new Refusal(Code.INVALID_SCHEMA, "column " + Refusal.quote(name) + " " + fault).inColumn(name);
    }

    public void encode(ByteWriter out) {
        out.putText(name).put(type.ordinal()).putBoolean(nullable);
        // Relative to "unset", so that the usual column takes a byte for each.
        out.putVarint(min - NO_MIN).putVarint(NO_MAX - max).putVarint(NO_MAX_BYTES - maxBytes);
    }

    public static Column decode(ByteReader in) {
        return new Column(
                in.getText(),
                in.getChoice(Type.values()),
                in.getBoolean(),
                NO_MIN + in.getVarint(),
                NO_MAX - in.getVarint(),
                NO_MAX_BYTES - in.getCount());
    }
}
