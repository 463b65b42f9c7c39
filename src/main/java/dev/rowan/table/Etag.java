package dev.rowan.table;

import java.util.HexFormat;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;

/** A row's entity tag: a 64-bit hash of what a client would be sent, so rows need no version of their own. */
public final class Etag {
    private Etag() {}

    /** The column count and the shape are part of it, because a change of either changes every row's JSON. */
    public static long of(Schema schema, byte[] key, byte[] value) {
        // Two CRCs with different polynomials, both computed in hardware.
        return half(new CRC32C(), schema, key, value) << Integer.SIZE | half(new CRC32(), schema, key, value);
    }

    /** With its quotes. */
    public static String format(long tag) {
        return '"' + HexFormat.of().toHexDigits(tag) + '"';
    }

    private static long half(Checksum crc, Schema schema, byte[] key, byte[] value) {
        crc.update(schema.types.length >> Byte.SIZE);
        crc.update(schema.types.length);
        for (int shape = schema.lineage.shape(); shape != 0; shape >>>= Byte.SIZE) {
            crc.update(shape);
        }
        crc.update(key);
        crc.update(value);
        return crc.getValue();
    }
}
