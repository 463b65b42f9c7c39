package dev.rowan.table;

import dev.rowan.bytes.Sha256;
import java.util.Arrays;
import java.util.Base64;

/** A position and a digest that ties it to its query, in URL-safe Base64. It guards against mistakes, not forgery. */
final class PageToken {
    private static final int DIGEST_BYTES = 8;

    private PageToken() {}

    static String encode(byte[] query, byte[] position) {
        byte[] digest = Arrays.copyOf(Sha256.of(KeyCodec.concat(query, position)), DIGEST_BYTES);
        return Base64.getUrlEncoder().withoutPadding().encodeToString(KeyCodec.concat(digest, position));
    }

    static byte[] decode(byte[] query, String token) {
        byte[] bytes;
        try {
            bytes = Base64.getUrlDecoder().decode(token);
        } catch (IllegalArgumentException e) {
            throw refused();
        }
        byte[] position = Arrays.copyOfRange(bytes, Math.min(DIGEST_BYTES, bytes.length), bytes.length);
        if (!encode(query, position).equals(token)) {
            throw refused();
        }
        return position;
    }

    private static Refusal refused() {
        return new Refusal(
                Code.BAD_PARAMETER,
                "'after' is damaged or from another query; pass 'next' unchanged, with the same filters, sort and order");
    }
}
