package dev.rowan.feed;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import org.jspecify.annotations.Nullable;

/** A change as it is stored: a row's key, and its values before and after, as the table's tree had them. */
record RawChange(int ordinal, byte[] key, byte @Nullable [] before, byte @Nullable [] after) {
    int bytes() {
        return key.length + (before == null ? 0 : before.length) + (after == null ? 0 : after.length);
    }

    void encode(ByteWriter out) {
        out.putVarint(ordinal).putSized(key).putOptional(before).putOptional(after);
    }

    static RawChange decode(ByteReader in) {
        return new RawChange(in.getCount(), in.getSized(), in.getOptional(), in.getOptional());
    }
}
