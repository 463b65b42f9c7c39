package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.transfer.classic.ClassicReader;
import dev.rowan.transfer.csv.CsvLayout;
import dev.rowan.transfer.csv.CsvRecords;
import dev.rowan.transfer.csv.CsvSniffer;
import dev.rowan.transfer.infer.Encodings;
import dev.rowan.transfer.infer.OtherFormats;
import dev.rowan.transfer.infer.Survey;
import dev.rowan.transfer.records.Notes;
import dev.rowan.transfer.records.Records;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An uploaded file whose format has been worked out, to be read as often as needed. */
final class Source {
    private static final int SAMPLE_CHARS = 256 * 1024;
    private static final Pattern BINARY_START = Pattern.compile("\\s*+[^\\r\\n\\x00-\\x08]*+[\\x00-\\x08]");
    private static final Pattern JSON_START = Pattern.compile(
            "\\s*+(?://[^\r\n]*+\\s*+){0,20}+(?:\\{\\s*+(?:[\"'}]|\\w+\\s*:)|\\[\\s*+(?:[\\]\\[{\"]|-?\\d+\\s*,))");

    /** Reads all the records, or as many as it needs. */
    interface Pass<T> {
        T run(Records records) throws IOException;
    }

    private interface Step<T> {
        T run() throws IOException;
    }

    private final Spool file;
    private final Charset charset;
    private final Step<Records> opener;
    private char delimiter = Survey.UNDELIMITED;
    private boolean classic;

    /** The table is null if the file is to define it. */
    Source(Spool file, ImportOptions options, @Nullable Schema table, Notes notes) {
        this.file = file;
        Format format = options.format();
        if (format == null ? ClassicReader.looksLike(file.read(0, 2)) : format.isClassic()) {
            ClassicReader tree = new ClassicReader(file.size(), file::read);
            tree.requireSound();
            notes.add("read as a classic file in the " + tree.layoutName() + " layout");
            this.classic = true;
            this.charset = UTF_8;
            this.opener = tree::records;
            return;
        }
        OtherFormats.refuse(file.read(0, OtherFormats.START_BYTES));
        Charset encoding = options.encoding() != null ? options.encoding() : Encodings.detect(file, notes);
        this.charset = encoding;
        String sample = guard(file, encoding, () -> sample(Encodings.open(file, encoding)));
        if (sample.isBlank() && (format != Format.NDJSON || table == null)) {
            throw new Refusal(
                    Code.INVALID_FILE, "the file is empty; send it as the body, as in curl --data-binary @FILE");
        }
        if (format == null
                ? JSON_START.matcher(sample).lookingAt()
                : format == Format.JSON || format == Format.NDJSON) {
            boolean enveloped = format != Format.NDJSON
                    && guard(file, encoding, () -> JsonRecords.isEnveloped(Encodings.open(file, encoding), notes));
            this.opener = () -> new JsonRecords(Encodings.open(file, encoding), enveloped);
            return;
        }
        if (table == null && BINARY_START.matcher(sample).lookingAt()) {
            throw new Refusal(
                    Code.INVALID_FILE,
                    "the file starts with binary data, in no format that import takes; if it is text, name its encoding with encoding=");
        }
        Character given =
                options.delimiter() == null && format == Format.TSV ? Character.valueOf('\t') : options.delimiter();
        CsvLayout layout = new CsvSniffer(sample, given, table, options.raw()).layout(notes);
        requireLineEnds(sample, layout, table);
        this.delimiter = layout.delimiter();
        this.opener = () -> new CsvRecords(Encodings.open(file, encoding), layout);
    }

    char delimiter() {
        return delimiter;
    }

    boolean isClassic() {
        return classic;
    }

    <T> T read(Pass<T> pass) {
        return guard(file, charset, () -> pass.run(opener.run()));
    }

    private static <T> T guard(Spool file, Charset charset, Step<T> step) {
        try {
            try {
                return step.run();
            } catch (UncheckedIOException e) {
                throw requireNonNull(e.getCause());
            }
        } catch (CharacterCodingException e) {
            throw Encodings.undecodable(file, charset);
        } catch (JsonProcessingException e) {
            Refusal refusal = new Refusal(Code.INVALID_FILE, "the file is not valid JSON: " + Json.describe(e));
            throw e.getLocation() == null
                    ? refusal
                    : refusal.atLine(e.getLocation().getLineNr());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String sample(Reader text) throws IOException {
        StringBuilder sample = new StringBuilder();
        char[] block = new char[8192];
        for (int count; sample.length() < SAMPLE_CHARS && (count = text.read(block)) > 0; ) {
            sample.append(block, 0, count);
        }
        return sample.toString();
    }

    /** With -d, curl joins all lines into one, which would pass for a header without rows. */
    private static void requireLineEnds(String sample, CsvLayout layout, @Nullable Schema table) {
        boolean oneLine = sample.indexOf('\n') < 0 && sample.indexOf('\r') < 0;
        if (oneLine && (table == null || layout.names().size() > table.columns().size())) {
            throw new Refusal(
                            Code.INVALID_FILE,
                            "the file is one line, with no rows below it. If it has lost its line ends, send it with curl --data-binary @FILE, not -d")
                    .atLine(1);
        }
    }
}
