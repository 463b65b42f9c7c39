package dev.rowan.engine;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Gives a column the key of an earlier operation of its batch. That key is one column, of the same type.
 *
 * @param back how many operations earlier, from 1
 * @param key that key, if the earlier operation was in an earlier step of a job
 */
@API(status = API.Status.INTERNAL)
public record Link(int column, int back, byte @Nullable [] key) {
    void encode(ByteWriter out) {
        out.putVarint(column).putVarint(back).putOptional(key);
    }

    static Link decode(ByteReader in) {
        return new Link(in.getCount(), in.getCount(), in.getOptional());
    }
}
