package dev.rowan.bytes;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The hash behind request fingerprints and paging tokens. */
public final class Sha256 {
    private Sha256() {}

    public static MessageDigest start() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }

    public static byte[] of(byte[] bytes) {
        return start().digest(bytes);
    }
}
