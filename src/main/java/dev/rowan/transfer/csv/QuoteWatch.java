package dev.rowan.transfer.csv;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.ImportOptions.Quote;
import dev.rowan.transfer.infer.Numbers;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Notes;
import dev.rowan.transfer.records.Rows;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Notices two stray quotes that pair up, such as inch or ditto marks, and make one value of the rows between them. The
 * sign is a record of several lines, each of which would be a whole row if quotes were ordinary characters.
 */
final class QuoteWatch implements Rows {
    private static final Pattern SPACED_QUOTE = Pattern.compile(" +\".*", Pattern.DOTALL);

    private final CsvLines lines;
    private final Dialect dialect;
    private final int width;
    private final String lineEnd;
    private final Notes notes;
    private long suspectLine;
    private boolean likely;

    /** Whether some other record shows that the file's writer uses quotes. */
    private boolean quoting;

    /** Without a line end, no record is suspect. */
    QuoteWatch(CsvLines lines, Dialect dialect, int width, String lineEnd, Notes notes) {
        this.lines = lines;
        this.dialect = dialect;
        this.width = width;
        this.lineEnd = lineEnd;
        this.notes = notes;
    }

    @Override
    public @Nullable Fields next() {
        Fields fields = lines.next();
        if (fields == null) {
            conclude();
            return null;
        }
        if (fields.count() > width && !dialect.loose() && dialect.quote() == Quote.DOUBLE) {
            requireUnsplit(fields);
        }
        if (lines.quotedFields() > 0 && !lineEnd.isEmpty()) {
            // A record with many quoted fields was written by something that means them.
            quoting |= lines.quotedFields() > 2 || !spansLines(fields) || !suspect(fields);
        }
        return fields;
    }

    static boolean spansLines(Fields fields) {
        byte[] bytes = fields.bytes.array();
        for (int position = 0; position < fields.count(); position++) {
            for (int at = fields.start(position);
                    fields.kind(position) == Fields.Kind.QUOTED && at < fields.end(position);
                    at++) {
                if (bytes[at] == '\n' || bytes[at] == '\r') {
                    return true;
                }
            }
        }
        return false;
    }

    /** A space before a quote makes it an ordinary character, so the delimiters that it should enclose split a value. */
    private void requireUnsplit(Fields fields) {
        for (int i = 0; fields.width() > width && i < width; i++) {
            if (fields.kind(i) == Fields.Kind.BARE
                    && SPACED_QUOTE.matcher(fields.text(i)).matches()) {
                throw new Misquoted("field " + (i + 1) + " has a space before its opening quote", fields.line);
            }
        }
    }

    private boolean suspect(Fields fields) {
        String delimiter = String.valueOf(dialect.delimiter());
        String written = IntStream.range(0, fields.count())
                .mapToObj(i -> fields.kind(i) == Fields.Kind.QUOTED ? '"' + fields.text(i) + '"' : fields.text(i))
                .collect(Collectors.joining(delimiter));
        // Spreadsheets end a row with CRLF, and a line inside a cell with LF.
        List<String[]> rows = Pattern.compile(lineEnd)
                .splitAsStream(written)
                .filter(line -> !line.isEmpty())
                .map(line -> line.split(Pattern.quote(delimiter), -1))
                .toList();
        if (rows.size() < 2 || rows.stream().anyMatch(cells -> cells.length != width)) {
            return false;
        }
        if (fields.count() != width) {
            throw new Misquoted(
                    "a quote opens here and closes " + Notes.count(rows.size() - 1, "line")
                            + " below, in another column",
                    fields.line);
        }
        boolean telling = isTelling(rows);
        if (suspectLine == 0 || (telling && !likely)) {
            suspectLine = fields.line;
            likely = telling;
        }
        return true;
    }

    /** Tab-separated files seldom have quotes at all, so there it takes less. */
    private boolean isTelling(List<String[]> rows) {
        long lone = rows.stream().filter(cells -> List.of(cells).contains("\"")).count();
        boolean alike =
                IntStream.range(0, width).anyMatch(i -> rows.stream().allMatch(cells -> Numbers.isNumber(cells[i])));
        long signs = lone + (alike ? rows.size() - 1 : 0);
        return signs >= (dialect.delimiter() == '\t' ? 1 : 2);
    }

    private void conclude() {
        String doubt = " makes one value of several lines, each of which could be a row";
        if (likely && !quoting) {
            throw new Refusal(
                            Code.AMBIGUOUS,
                            "a quote on this line" + doubt
                                    + "; if quotes are ordinary characters, pass quote=none, or quote=double if they enclose values")
                    .atLine(suspectLine);
        }
        if (suspectLine > 0) {
            notes.add("a quote on line " + suspectLine + doubt
                    + (quoting
                            ? "; if it is an ordinary character, write it twice and put quotes around its value"
                            : "; if quotes are ordinary characters, pass quote=none"));
        }
    }
}
