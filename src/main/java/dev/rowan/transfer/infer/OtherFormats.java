package dev.rowan.transfer.infer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.List;
import java.util.regex.Pattern;

/** Names the formats that people send by mistake, so that none is read as a strange CSV. */
public final class OtherFormats {
    public static final int START_BYTES = 512;

    private static final String SAVE_AS_CSV = "; save the sheet as CSV";
    private static final String UNPACK = "; unpack it, or compress it with gzip";
    private static final String CONVERT = "; import takes CSV, TSV, JSON, NDJSON and classic files";

    private record Signature(String pattern, String name) {}

    /** Over the first bytes, read as Latin-1. */
    private static final List<Signature> SIGNATURES = List.of(
            new Signature("PK\\x03\\x04.*opendocument", "an OpenDocument workbook (.ods)" + SAVE_AS_CSV),
            new Signature("PK\\x03\\x04", "a zip archive or an Excel workbook (.xlsx)" + SAVE_AS_CSV + ", or unzip it"),
            new Signature("\\xD0\\xCF\\x11\\xE0", "an Excel workbook (.xls) or another Office file" + SAVE_AS_CSV),
            new Signature("%PDF-", "a PDF document" + CONVERT),
            new Signature("SQLite format 3\\x00", "an SQLite database; export a table with sqlite3 -csv -header"),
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

    public static void refuse(byte[] start) {
        String text = new String(start, ISO_8859_1);
        for (Signature signature : SIGNATURES) {
            if (Pattern.compile(signature.pattern, Pattern.DOTALL).matcher(text).lookingAt()) {
                throw new Refusal(Code.INVALID_FILE, "the file is " + signature.name);
            }
        }
    }
}
