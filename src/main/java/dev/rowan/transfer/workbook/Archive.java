package dev.rowan.transfer.workbook;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Spool;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** A workbook's zip container. Its size unpacked is judged from its directory, and no part may belie that. */
final class Archive implements AutoCloseable {
    /** The directory is held in memory. This is enough for some 10,000 parts. */
    private static final int MAX_DIRECTORY_BYTES = 2 << 20;

    /** Cells never pack this well, as each has its own address; runs of one character do. */
    private static final int MAX_RATIO = 200;

    private static final long MAX_BYTES_AT_ANY_RATIO = 256L << 20;

    private final ZipFile zip;

    /** By their names in lower case, as the format ignores case. */
    private final Map<String, ZipArchiveEntry> parts = new HashMap<>();

    Archive(Spool file, long maxBytes) throws IOException {
        SpoolChannel channel = new SpoolChannel(file, MAX_DIRECTORY_BYTES);
        this.zip = ZipFile.builder().setSeekableByteChannel(channel).get();
        channel.liftLimit();
        long unpacked = 0;
        for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
            if (part.getGeneralPurposeBit().usesEncryption()) {
                throw new Refusal(
                        Code.INVALID_FILE,
                        "the file is an encrypted zip archive; save the workbook without a password");
            }
            parts.put(part.getName().toLowerCase(Locale.ROOT), part);
            unpacked += Math.min(Math.max(0, part.getSize()), maxBytes + 1);
        }
        if (unpacked > maxBytes) {
            throw tooLarge(maxBytes);
        }
        if (unpacked > Math.max(MAX_BYTES_AT_ANY_RATIO, MAX_RATIO * file.size())) {
            throw new Refusal(
                    Code.TOO_LARGE,
                    "the workbook unpacks to " + (unpacked >> 20) + " MiB, and past " + (MAX_BYTES_AT_ANY_RATIO >> 20)
                            + " MiB the limit is " + MAX_RATIO + " times its own size; save the sheet as CSV");
        }
    }

    static Refusal tooLarge(long maxBytes) {
        return new Refusal(
                Code.TOO_LARGE,
                "the workbook unpacks to over the limit of " + (maxBytes >> 20)
                        + " MiB for an import; send it in parts");
    }

    boolean has(String name) {
        return parts.containsKey(name.toLowerCase(Locale.ROOT));
    }

    /** Whoever reads to the end learns whether the part is whole. */
    InputStream open(String name) throws IOException {
        ZipArchiveEntry part = parts.get(name.toLowerCase(Locale.ROOT));
        if (part == null) {
            throw new ZipException("it lacks its part " + Refusal.quote(name));
        }
        return new CheckedInputStream(zip.getInputStream(part), new CRC32()) {
            private long bytes;

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int count = super.read(into, offset, length);
                bytes += Math.max(0, count);
                if (bytes > part.getSize() || (count < 0 && getChecksum().getValue() != part.getCrc())) {
                    throw new ZipException("its part " + Refusal.quote(name) + " does not match its size or checksum");
                }
                return count;
            }
        };
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }
}
