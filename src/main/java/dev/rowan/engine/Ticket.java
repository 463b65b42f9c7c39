package dev.rowan.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.Sha256;
import java.time.Duration;
import java.util.Arrays;

/**
 * A request's claim to be applied only once.
 *
 * @param key a digest of its Idempotency-Key
 * @param request a digest of what it asks
 * @param millis when it arrived
 */
public record Ticket(byte[] key, byte[] request, long millis) {
    /** How long its outcome is kept. */
    public static final long KEEP_MILLIS = Duration.ofHours(24).toMillis();

    private static final int DIGEST_BYTES = 20;

    public static Ticket of(String idempotencyKey, byte[] requestDigest, long millis) {
        byte[] key = Sha256.of(idempotencyKey.getBytes(UTF_8));
        return new Ticket(Arrays.copyOf(key, DIGEST_BYTES), Arrays.copyOf(requestDigest, DIGEST_BYTES), millis);
    }

    void encode(ByteWriter out) {
        out.put(key).put(request).putLong(millis);
    }

    static Ticket decode(ByteReader in) {
        return new Ticket(in.get(DIGEST_BYTES), in.get(DIGEST_BYTES), in.getLong());
    }
}
