package dev.rowan.transfer.infer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Spool;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/** Names the formats that people send by mistake, so that none is read as a strange CSV. */
public final class OtherFormats {
    private static final int START_BYTES = 512;
    private static final int END_BYTES = 1 << 16;

    private static final String SAVE_AS = "; save it as .xlsx or CSV";
    private static final String UNPACK = "; unpack it, or compress it with gzip";
    private static final String CONVERT = "; import takes CSV, TSV, JSON, NDJSON, .xlsx and classic files";

    private static final String COMPOUND_FILE = "\u00D0\u00CF\u0011\u00E0";

    private record Signature(String pattern, String name) {}

    /** Over the first bytes, read as Latin-1. */
    private static final List<Signature> SIGNATURES = List.of(
            new Signature("PK\\x03\\x04.*mimetypeapplication/vnd.oasis", "an OpenDocument workbook (.ods)" + SAVE_AS),
            new Signature(COMPOUND_FILE, "an old Excel workbook (.xls) or another Office file" + SAVE_AS),
            new Signature("%PDF-", "a PDF document" + CONVERT),
            new Signature("SQLite format 3\\x00", "an SQLite database; export a table with sqlite3 -csv -header"),
            new Signature(
                    "PRAGMA foreign_keys=OFF;\\r?\\nBEGIN|--\\r?\\n-- PostgreSQL database dump|-- MySQL dump \\d",
                    "an SQL dump; load it into its database, and export each table as CSV"),
            new Signature("PAR1[\\x00-\\x1F]", "a Parquet file" + CONVERT),
            new Signature("ARROW1\\x00", "an Arrow file" + CONVERT),
            new Signature(".{6}Rowan data\\x00", "a Rowan backup; use the restore command"),
            new Signature("BZh[1-9]1AY", "a bzip2 archive" + UNPACK),
            new Signature("\\xFD7zXZ", "an xz archive" + UNPACK),
            new Signature("\\x28\\xB5\\x2F\\xFD", "a Zstandard archive" + UNPACK),
            new Signature("7z\\xBC\\xAF|Rar!\\x1A", "a 7-Zip or RAR archive" + UNPACK),
            new Signature("\\x1F\\x8B", "gzipped twice; unpack it once"),
            new Signature(".{257}ustar[\\x00 ]", "a tar archive; send the file inside it"),
            new Signature("\\x89PNG|\\xFF\\xD8\\xFF|GIF8[79]a", "an image" + CONVERT),
            new Signature("(?i)(\\xEF\\xBB\\xBF)?\\s*<(\\?xml|!doctype|html|table)", "XML or HTML" + CONVERT),
            new Signature(
                    "(?i)--[^\r\n]+\r\ncontent-disposition:",
                    "a multipart form; send the file itself, as in curl --data-binary @FILE"),
            new Signature("\\s*```", "Markdown, starting with a code fence; remove the lines of backticks"));

    private OtherFormats() {}

    public static void refuse(Spool file) {
        String text = new String(file.read(0, START_BYTES), ISO_8859_1);
        if (text.startsWith(COMPOUND_FILE) && isEncrypted(file)) {
            throw new Refusal(Code.INVALID_FILE, "the file is an encrypted workbook; save it without its password");
        }
        for (Signature signature : SIGNATURES) {
            if (Pattern.compile(signature.pattern, Pattern.DOTALL).matcher(text).lookingAt()) {
                throw new Refusal(Code.INVALID_FILE, "the file is " + signature.name);
            }
        }
    }

    /** Office wraps an encrypted .xlsx in the old container, whose directory then lists it under a fixed name. */
    private static boolean isEncrypted(Spool file) {
        ByteBuffer header = ByteBuffer.wrap(Arrays.copyOf(file.read(0, START_BYTES), START_BYTES))
                .order(ByteOrder.LITTLE_ENDIAN);
        int sectorShiftAt = 30;
        int directorySectorAt = 48;
        long directory =
                (Integer.toUnsignedLong(header.getInt(directorySectorAt)) + 1) << (header.get(sectorShiftAt) & 0xF);
        return LongStream.of(0, directory, Math.max(0, file.size() - END_BYTES) & -2)
                .anyMatch(start -> new String(file.read(start, END_BYTES), UTF_16LE).contains("EncryptedPackage"));
    }
}
