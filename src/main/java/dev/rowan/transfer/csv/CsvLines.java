package dev.rowan.transfer.csv;

import static java.util.Objects.requireNonNullElse;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import dev.rowan.disk.DiskException;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.transfer.Utf8;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Rows;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** FastCSV's fields, gathered into one reused {@link Fields} without a string for each. An empty line has no field. */
final class CsvLines extends AbstractBaseCsvCallbackHandler<Fields> implements Rows {
    /**
     * FastCSV takes a quote that is never closed to end with the file. So the text gets one more line, of a character
     * that no decoder gives, which must arrive as a field of its own.
     */
    private static final char LAST_LINE = '\uDFFF';

    /** A spreadsheet's whole width, as it may save every empty column. */
    private static final int MAX_FIELDS = 16_384;

    private final Fields fields = new Fields();
    private final Dialect dialect;
    private final boolean padded;
    private final boolean masked;
    private final long linesAbove;
    private final Ended text;
    private final Iterator<Fields> records;
    private int quotedFields;
    private boolean ended;

    /** The text starts below so many lines of its file. */
    CsvLines(Reader text, Dialect dialect, long linesAbove, boolean startsWithHeader) {
        this.dialect = dialect;
        this.padded = dialect.padded();
        this.masked = dialect.needsMasking();
        this.linesAbove = linesAbove;
        this.text = new Ended(masked ? new Masking(text, dialect, startsWithHeader) : text);
        this.records = CsvReader.builder()
                .fieldSeparator(dialect.delimiter())
                .quoteCharacter(dialect.quoteCharacter())
                .commentCharacter(Masking.COMMENT)
                .commentStrategy(masked ? CommentStrategy.SKIP : CommentStrategy.NONE)
                .skipEmptyLines(false)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .trimWhitespacesAroundQuotes(padded)
                .maxBufferSize(4 * Row.MAX_BYTES)
                .build(this, this.text)
                .iterator();
    }

    @Override
    public @Nullable Fields next() {
        try {
            return records.hasNext() ? records.next() : null;
        } catch (CsvParseException e) {
            throw explain(e);
        }
    }

    /** Of the last record. */
    int quotedFields() {
        return quotedFields;
    }

    @Override
    protected void handleBegin(long line) {
        fields.clear(linesAbove + line);
        quotedFields = 0;
    }

    @Override
    protected void handleField(int position, char[] chars, int offset, int length, boolean quoted) {
        int from = offset;
        int end = offset + length;
        while (padded && !quoted && from < end && chars[from] == ' ') {
            from++;
        }
        while (padded && !quoted && from < end && chars[end - 1] == ' ') {
            end--;
        }
        // An escape protects a field as quotes do: \\N is no null.
        boolean escaped = masked && Masking.unmask(chars, from, end, dialect.delimiter());
        int start = fields.bytes.size();
        if (!Utf8.encode(chars, from, end - from, fields.bytes)) {
            if (quoted || length > 1) {
                throw new Misquoted("a quote opens in field " + (position + 1) + " and is never closed", fields.line);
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
        quotedFields += quoted ? 1 : 0;
        fields.set(position, quoted || escaped ? Fields.Kind.QUOTED : Fields.Kind.BARE, start);
    }

    @Override
    protected @Nullable Fields buildRecord() {
        fields.unterminated = text.addedLineEnd;
        return ended ? null : fields;
    }

    private RuntimeException explain(CsvParseException e) {
        Throwable cause = requireNonNullElse(e.getCause(), e);
        if (cause instanceof Refusal refusal) {
            return refusal.atLine(fields.line);
        }
        if (cause instanceof DiskException || cause instanceof Misquoted) {
            return (RuntimeException) cause;
        }
        String fault = String.valueOf(cause.getMessage()).contains("buffer size")
                ? " is over the limit of 1 MiB for a row, or opens a quote that is never closed"
                : " goes on after its closing quote";
        return new Misquoted("field " + (fields.count() + 1) + fault, fields.line);
    }

    /** A text, and then {@link #LAST_LINE} on a line of its own. */
    private static final class Ended extends Reader {
        private final Reader text;
        private @Nullable Reader end;
        private char last = '\n';
        private boolean addedLineEnd;

        Ended(Reader text) {
            this.text = text;
        }

        @Override
        public int read(char[] into, int offset, int length) throws IOException {
            int count = end == null ? text.read(into, offset, length) : -1;
            if (count >= 0) {
                last = count > 0 ? into[offset + count - 1] : last;
                return count;
            }
            if (end == null) {
                addedLineEnd = last != '\n' && last != '\r';
                end = new StringReader((addedLineEnd ? "\n" : "") + LAST_LINE);
            }
            return end.read(into, offset, length);
        }

        @Override
        public void close() throws IOException {
            text.close();
        }
    }
}
