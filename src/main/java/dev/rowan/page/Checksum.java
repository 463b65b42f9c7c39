package dev.rowan.page;

import dev.rowan.bytes.BigEndian;
import java.util.zip.CRC32C;

/** A page's CRC32C. It covers the page's number too, so a page written to the wrong place fails it. */
final class Checksum {
    static final int BYTES = Integer.BYTES;

    private Checksum() {}

    /** Copies an image to a buffer bound for the disk and stamps the copy, since published images never change. */
    static void copySealed(int page, byte[] image, byte[] buffer, int offset) {
        System.arraycopy(image, 0, buffer, offset, image.length);
        BigEndian.putInt(buffer, offset, of(page, image));
    }

    static boolean matches(int page, byte[] image) {
        return BigEndian.getInt(image, 0) == of(page, image);
    }

    private static int of(int page, byte[] image) {
        CRC32C crc = new CRC32C();
        for (int shift = 24; shift >= 0; shift -= 8) {
            crc.update(page >>> shift);
        }
        crc.update(image, BYTES, image.length - BYTES);
        return (int) crc.getValue();
    }
}
