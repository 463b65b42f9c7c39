package dev.rowan.engine;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import java.util.List;
import org.apiguardian.api.API;

/**
 * A service's credential, as the database keeps it.
 *
 * @param digest the SHA-256 of its secret, which tells it from an earlier key of the same name
 * @param expiresMicros {@link #NEVER}, or since 1970
 */
@API(status = API.Status.INTERNAL)
public record Key(String name, byte[] digest, List<Grant> grants, long createdMicros, long expiresMicros) {
    public static final long NEVER = Long.MAX_VALUE;

    private static final int DIGEST_BYTES = 32;

    Key with(List<Grant> others) {
        return new Key(name, digest, others, createdMicros, expiresMicros);
    }

    ByteWriter encode(ByteWriter out) {
        return out.putText(name)
                .put(digest)
                .putList(grants, Grant::encode)
                .putLong(createdMicros)
                .putLong(expiresMicros);
    }

    static Key decode(ByteReader in) {
        return new Key(in.getText(), in.get(DIGEST_BYTES), in.getList(Grant::decode), in.getLong(), in.getLong());
    }
}
