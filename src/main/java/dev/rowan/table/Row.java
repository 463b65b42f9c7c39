package dev.rowan.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.ByteWriter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * One row's values, by column position, between their encoded and their outside form. A decoded row points into the
 * bytes that it came from, and a scan reuses one for all its rows, so neither allocates. Not thread-safe.
 */
public final class Row {
    public static final int MAX_BYTES = 1 << 20;

    private static final byte ABSENT = 0;
    private static final byte NULL = 1;
    private static final byte PRESENT = 2;
    private static final byte[] NOTHING = {};

    private final Schema schema;
    private final byte[] states;

    /** A number, or for bytes their offset over their length. */
    private final long[] numbers;

    private final byte[][] arrays;
    private final ByteWriter buffer = new ByteWriter();
    private @Nullable BitSet unchecked;

    public Row(Schema schema) {
        this.schema = schema;
        this.states = new byte[schema.types.length];
        this.numbers = new long[states.length];
        this.arrays = new byte[states.length][];
        Arrays.fill(arrays, NOTHING);
    }

    public Schema schema() {
        return schema;
    }

    public Type type(int column) {
        return schema.types[column];
    }

    /** Leaves out every column. */
    public Row clear() {
        Arrays.fill(states, ABSENT);
        unchecked = null;
        return this;
    }

    /** Whether the column has a value or an explicit null. The difference matters only to a patch. */
    public boolean isGiven(int column) {
        return states[column] != ABSENT;
    }

    public boolean isNull(int column) {
        return states[column] != PRESENT;
    }

    /** Any value but text and JSON, as {@link Type} describes it. */
    public long number(int column) {
        return numbers[column];
    }

    /** The array that holds a text or JSON value, as UTF-8. */
    public byte[] array(int column) {
        return arrays[column];
    }

    public int offset(int column) {
        return (int) (numbers[column] >>> Integer.SIZE);
    }

    public int length(int column) {
        return (int) numbers[column];
    }

    /** Whether another row of the table has the same bits in the column. */
    boolean hasSame(int column, Row other) {
        if (isNull(column) || other.isNull(column)) {
            return isNull(column) == other.isNull(column);
        }
        if (!type(column).isBytes()) {
            return number(column) == other.number(column);
        }
        int from = offset(column);
        int otherFrom = other.offset(column);
        return Arrays.equals(
                array(column),
                from,
                from + length(column),
                other.array(column),
                otherFrom,
                otherFrom + other.length(column));
    }

    public void setAbsent(int column) {
        states[column] = ABSENT;
    }

    public void setNull(int column) {
        states[column] = NULL;
    }

    public void setNumber(int column, long value) {
        states[column] = PRESENT;
        numbers[column] = value;
    }

    /** The row keeps the array, not a copy. */
    public void setBytes(int column, byte[] array, int offset, int length) {
        // Neighbouring rows share a page, and storing a reference costs a garbage collector's barrier.
        if (arrays[column] != array) {
            arrays[column] = array;
        }
        setNumber(column, (long) offset << Integer.SIZE | length);
    }

    public void setText(int column, String text) {
        if (!Literals.isUnicode(text)) {
            throw schema.column(column).refuse("holds a lone surrogate, which is not Unicode text");
        }
        byte[] utf8 = text.getBytes(UTF_8);
        setBytes(column, utf8, 0, utf8.length);
    }

    /** Refuses a given value that its column does not allow. */
    public void checkValues() {
        for (int position = 0; position < states.length; position++) {
            if (unchecked == null || !unchecked.get(position)) {
                checkValue(position);
            }
        }
    }

    /** Exempts a column from {@link #checkValues}, as its real value is known only to the engine thread. */
    public void checkLater(int position) {
        unchecked = unchecked == null ? new BitSet() : unchecked;
        unchecked.set(position);
    }

    public void checkValue(int position) {
        Column column = schema.column(position);
        if (states[position] == NULL && !column.nullable()) {
            throw column.refuse("cannot be null");
        }
        if (states[position] == PRESENT && column.type().isBytes() && length(position) > column.maxBytes()) {
            throw column.refuse("takes " + length(position) + " bytes, over its limit of " + column.maxBytes());
        }
        long number = numbers[position];
        if (states[position] == PRESENT && (number < column.min() || number > column.max())) {
            String limit = number < column.min() ? "at least " + column.min() : "at most " + column.max();
            throw column.refuse("must be " + limit + ", not " + number);
        }
    }

    /** Refuses a row that leaves out a required column other than the key's. */
    public void checkComplete() {
        for (int position : schema.valueColumns) {
            if (states[position] == ABSENT && !schema.column(position).nullable()) {
                throw missing(position);
            }
        }
    }

    /** The encoded key, or null if it is left out for the table to assign. */
    public byte @Nullable [] keyOrNull() {
        return schema.assignsKeys() && !isGiven(schema.keyColumns[0]) ? null : key();
    }

    public byte[] key() {
        for (int position : schema.keyColumns) {
            if (isNull(position)) {
                throw missing(position);
            }
        }
        return KeyCodec.encode(this, schema.keyColumns, buffer.clear()).toArray();
    }

    /** The columns outside the key, encoded for storing: null and left out are alike. */
    public byte[] value() {
        return ValueCodec.encode(this, false, buffer.clear()).toArray();
    }

    /** The given columns outside the key, encoded to be laid over a stored row. */
    public byte[] patch() {
        return ValueCodec.encode(this, true, buffer.clear()).toArray();
    }

    public Row decode(byte[] key, byte[] value) {
        decodeKey(key, schema.keyColumns);
        ValueCodec.decode(this, value, 0, value.length, false);
        return this;
    }

    /** Sets the columns from a key or an index entry that consists of them. */
    public Row decodeKey(byte[] key, int[] columns) {
        KeyCodec.decode(this, columns, key, 0, key.length);
        return this;
    }

    /** Sets the column from a key that consists of one column of its type, in any table. */
    public void setFromKey(int column, byte[] key) {
        boolean marked = schema.column(column).nullable();
        decodeKey(marked ? KeyCodec.concat(new byte[] {KeyCodec.NOT_NULL}, key) : key, new int[] {column});
    }

    /** Sets the columns that a {@link #patch} gives, and keeps the others. */
    public void overlay(byte[] patch) {
        ValueCodec.decode(this, patch, 0, patch.length, true);
    }

    /** The columns and their values, for a message. */
    public String describe(int[] columns) {
        StringJoiner text = new StringJoiner(" and ");
        for (int position : columns) {
            String value = isNull(position) ? "null" : Literals.format(this, position);
            text.add(schema.column(position).name() + " " + (type(position).isBytes() ? Refusal.quote(value) : value));
        }
        return text.toString();
    }

    private Refusal missing(int position) {
        Column column = schema.column(position);
        return column.refuse("is missing; it is a required " + column.type().label() + " column");
    }

    public static Refusal tooLarge() {
        return new Refusal(Code.INVALID_ROW, "the row is over the limit of " + MAX_BYTES + " bytes (1 MiB)");
    }
}
