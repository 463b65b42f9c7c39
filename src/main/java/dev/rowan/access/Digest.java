package dev.rowan.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.Sha256;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** The SHA-256 of a bearer token. Callers are looked up by it, so that no secret is kept and no lookup's time tells of one. */
public record Digest(byte[] bytes) {
    public static Digest of(String token) {
        return new Digest(Sha256.of(token.getBytes(UTF_8)));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Digest digest && MessageDigest.isEqual(bytes, digest.bytes);
    }

    @Override
    public int hashCode() {
        return BigEndian.getInt(bytes, 0);
    }
}
