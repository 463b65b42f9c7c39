package dev.rowan.transfer.csv;

import static java.util.Objects.requireNonNullElse;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import dev.rowan.disk.DiskException;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.transfer.Utf8;
import dev.rowan.transfer.records.Fields;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** FastCSV's fields, gathered into one reused {@link Fields} without a string for each. */
final class CsvLines extends AbstractBaseCsvCallbackHandler<Fields> {
    /**
     * FastCSV takes a quote that is never closed to end with the file. So the text gets one more line, of a character
     * that no decoder gives, which must arrive as a field of its own.
     */
    private static final char LAST_LINE = '\uDFFF';

    /** A spreadsheet's whole width, as it may save every empty column. */
    private static final int MAX_FIELDS = 16_384;

    private final Fields fields = new Fields();
    private final boolean padded;
    private final long afterLine;
    private boolean ended;

    private CsvLines(boolean padded, long afterLine) {
        this.padded = padded;
        this.afterLine = afterLine;
    }

    /** The records that start after a line. With padding, the spaces around each field are dropped. */
    static Iterator<Fields> of(Reader text, char delimiter, boolean padded, long afterLine) {
        CsvLines handler = new CsvLines(padded, afterLine);
        Iterator<Fields> records = CsvReader.builder()
                .fieldSeparator(delimiter)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .trimWhitespacesAroundQuotes(padded)
                .maxBufferSize(4 * Row.MAX_BYTES)
                .build(handler, new Ended(text))
                .iterator();
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                try {
                    return records.hasNext();
                } catch (CsvParseException e) {
                    throw handler.explain(e);
                }
            }

            @Override
            public Fields next() {
                return records.next();
            }
        };
    }

    @Override
    protected void handleBegin(long line) {
        fields.clear(line);
    }

    @Override
    protected void handleField(int position, char[] text, int offset, int length, boolean quoted) {
        int from = offset;
        int end = offset + length;
        while (padded && !quoted && from < end && text[from] == ' ') {
            from++;
        }
        while (padded && !quoted && from < end && text[end - 1] == ' ') {
            end--;
        }
        int start = fields.bytes.size();
        if (!Utf8.encode(text, from, end - from, fields.bytes)) {
            if (quoted || length > 1) {
                throw new Refusal(
                        Code.INVALID_FILE, "a quote opens in field " + (position + 1) + " and is never closed");
            }
            ended = true;
        }
        if (position >= MAX_FIELDS) {
            throw new Refusal(
                    Code.INVALID_FILE,
                    "this line has over " + MAX_FIELDS
                            + " fields. If the file has lost its line ends, send it with curl --data-binary, not -d");
        }
        if (fields.bytes.size() > 2 * Row.MAX_BYTES) {
            throw Row.tooLarge();
        }
        fields.set(position, quoted ? Fields.Kind.QUOTED : Fields.Kind.BARE, start);
    }

    @Override
    protected @Nullable Fields buildRecord() {
        return ended || fields.line <= afterLine ? null : fields;
    }

    private Refusal explain(CsvParseException e) {
        Throwable cause = requireNonNullElse(e.getCause(), e);
        if (cause instanceof Refusal refusal) {
            return refusal.atLine(fields.line);
        }
        if (cause instanceof DiskException failure) {
            throw failure;
        }
        String fault = String.valueOf(cause.getMessage()).contains("buffer size")
                ? " is over the limit of 1 MiB for a row, or opens a quote that is never closed"
                : " goes on after its closing quote; inside quotes, write a quote twice";
        return new Refusal(Code.INVALID_FILE, "field " + (fields.count() + 1) + fault).atLine(fields.line);
    }

    /** A text, and then {@link #LAST_LINE}. */
    private static final class Ended extends Reader {
        private final Reader text;
        private final Reader end = new StringReader("\n" + LAST_LINE);

        Ended(Reader text) {
            this.text = text;
        }

        @Override
        public int read(char[] into, int offset, int length) throws IOException {
            int count = text.read(into, offset, length);
            return count >= 0 ? count : end.read(into, offset, length);
        }

        @Override
        public void close() throws IOException {
            text.close();
        }
    }
}
