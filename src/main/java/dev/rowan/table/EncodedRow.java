package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * A row on its way into a table.
 *
 * @param key null if the table is to assign it
 * @param origin where the row came from, such as its line in a file, or 0
 */
public record EncodedRow(byte @Nullable [] key, byte[] value, long origin) {
    /** The origin of an array's row whose key was generated, and so is listed in the answer. */
    public static final long GENERATED_KEY = 1;

    public void encode(ByteWriter out) {
        out.putOptional(key).putVarint(origin).putSized(value);
    }

    public static EncodedRow decode(ByteReader in) {
        byte[] key = in.getOptional();
        long origin = in.getVarint();
        return new EncodedRow(key, in.getSized(), origin);
    }
}
