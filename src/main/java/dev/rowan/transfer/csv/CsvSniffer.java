package dev.rowan.transfer.csv;

import static java.util.Objects.requireNonNull;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.transfer.infer.ColumnNames;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Notes;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a delimited file's delimiter and header, from its first lines. Types never come from this sample. */
public final class CsvSniffer {
    /** In order of preference, as a file with both semicolons and commas has the commas in its numbers and names. */
    private static final String DELIMITERS = "\t;,|";

    private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=([^\r\n\"])\"?[,;\t]*(?=[\r\n])");
    private static final int SAMPLE_RECORDS = 100;
    private static final int MAX_LINES_ABOVE = 30;

    /** The sample as split by one delimiter. The higher the score, the better it reads that way. */
    private record Trial(char delimiter, List<CsvLine> lines, Titles.Header header, long score) {}

    private final String sample;
    private final List<String> rawLines;
    private final @Nullable ColumnNames columns;
    private final boolean raw;
    private final long afterLine;
    private final String delimiters;

    /** The table is null if the file is to define it. */
    public CsvSniffer(String sample, @Nullable Character given, @Nullable Schema table, boolean raw) {
        Matcher sepLine = SEP_LINE.matcher(sample);
        this.sample = sample;
        this.rawLines = sample.lines().toList();
        this.columns = table == null ? null : new ColumnNames(table);
        this.raw = raw;
        this.afterLine = sepLine.lookingAt() ? 1 : 0;
        this.delimiters = given != null ? given.toString() : afterLine > 0 ? sepLine.group(1) : DELIMITERS;
    }

    public CsvLayout layout(Notes notes) {
        // Where nothing speaks for any delimiter, the file is taken for plain CSV.
        Trial best = delimiters
                .chars()
                .mapToObj(delimiter -> attempt((char) delimiter))
                .reduce((first, next) ->
                        next.score > first.score || (first.score == 0 && next.delimiter == ',') ? next : first)
                .orElseThrow();
        if (best.lines.isEmpty()) {
            // Read it again for the reason, if there is one.
            CsvLines.of(new StringReader(sample), best.delimiter, false, afterLine)
                    .forEachRemaining(fields -> {});
            throw new Refusal(Code.INVALID_FILE, "the file has no header: its first line must name the columns");
        }
        int position = best.header.position();
        CsvLine header = best.lines.get(position);
        if (!best.header.sure() && delimiters.length() > 1) {
            throw new Refusal(
                            Code.AMBIGUOUS,
                            "this line could be a title above columns that are split by "
                                    + CsvLayout.describe(best.delimiter)
                                    + ", or the name of the only column; pass delimiter="
                                    + (best.delimiter == ';' ? "semicolon" : "pipe")
                                    + " for the first, or delimiter=comma for the second")
                    .atLine(best.lines.get(0).number());
        }
        if (columns == null) {
            judgeHeader(header, best.lines.subList(position + 1, best.lines.size()), notes);
        }
        if (position > 0) {
            notes.add("skipped what stands above the header on line " + header.number());
        }
        if (best.delimiter != ',' && delimiters.length() > 1) {
            notes.add("the delimiter is " + CsvLayout.describe(best.delimiter));
        }
        return new CsvLayout(best.delimiter, header.padded(), header.number(), header.cells());
    }

    private static void judgeHeader(CsvLine header, List<CsvLine> rows, Notes notes) {
        if (CsvLine.isValue(header.cells().get(0)) && header.hasValuesOtherThanYears()) {
            throw new Refusal(Code.INVALID_FILE, "this line holds values, but the first line must name the columns")
                    .atLine(header.number());
        }
        if (header.hasValuesOtherThanYears()) {
            notes.add(
                    "line " + header.number()
                            + " was taken as the header, though it holds numbers or dates; if it is a row, put a header above it");
        }
        if (rows.size() > 2 && !rows.get(0).hasValues() && rows.stream().skip(1).allMatch(CsvLine::hasValues)) {
            notes.add(
                    "line " + rows.get(0).number()
                            + " was stored as a row, though unlike those below it has no number or date; if it holds units or more names, remove it");
        }
    }

    private Trial attempt(char delimiter) {
        List<CsvLine> lines = split(delimiter);
        if (lines.isEmpty()) {
            return new Trial(delimiter, lines, Titles.Header.FIRST, 0);
        }
        if (columns != null) {
            int header = 0;
            for (int i = 1; i < Math.min(lines.size(), MAX_LINES_ABOVE); i++) {
                boolean named = 2 * matches(lines.get(i)) > lines.get(i).filled();
                header = named && matches(lines.get(i)) > matches(lines.get(header)) ? i : header;
            }
            return new Trial(delimiter, lines, new Titles.Header(header, true), matches(lines.get(header)));
        }
        Titles.Header header = Titles.findHeader(lines, delimiter);
        int width = lines.get(header.position()).cells().size();
        long alike = lines.stream()
                .skip(header.position())
                .filter(line -> line.cells().size() == width)
                .count();
        return new Trial(delimiter, lines, header, width == 1 ? 0 : alike);
    }

    private long matches(CsvLine line) {
        return line.cells().stream()
                .mapToInt(requireNonNull(columns)::find)
                .filter(column -> column != Schema.NO_COLUMN)
                .distinct()
                .count();
    }

    private List<CsvLine> split(char delimiter) {
        List<CsvLine> lines = new ArrayList<>();
        Iterator<Fields> records = CsvLines.of(new StringReader(sample), delimiter, true, afterLine);
        long last = afterLine;
        try {
            while (lines.size() < SAMPLE_RECORDS && records.hasNext()) {
                Fields fields = records.next();
                List<String> cells = IntStream.range(0, fields.count())
                        .mapToObj(i -> name(fields, i))
                        .toList();
                if (cells.stream().anyMatch(cell -> !cell.isEmpty())) {
                    lines.add(new CsvLine(
                            fields.line,
                            cells,
                            fields.line > last + 1,
                            isPadded(rawLines.get((int) fields.line - 1), delimiter)));
                    last = fields.line
                            + String.join("", cells)
                                    .chars()
                                    .filter(unit -> unit == '\n')
                                    .count();
                }
            }
        } catch (Refusal e) {
            // The sample ends anywhere, and a wrong delimiter misreads quotes. A real fault is met again later.
            return lines;
        }
        return lines;
    }

    private String name(Fields fields, int position) {
        boolean guarded =
                !raw && Formulas.isGuarded(fields.bytes.array(), fields.start(position), fields.end(position));
        String text = fields.text(position).substring(guarded ? 1 : 0);
        return fields.kind(position) == Fields.Kind.BARE ? text.strip() : text;
    }

    private static boolean isPadded(String line, char delimiter) {
        String text = line.replaceAll("\"[^\"]*\"", "x");
        int[] places = IntStream.range(0, text.length() - 1)
                .filter(at -> text.charAt(at) == delimiter)
                .toArray();
        return places.length > 0
                && Arrays.stream(places)
                        .allMatch(at -> text.charAt(at + 1) == ' ' || (at > 0 && text.charAt(at - 1) == ' '));
    }
}
