package dev.rowan.transfer;

import static java.util.Objects.requireNonNull;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a delimited file's delimiter and header, from its first lines. Types never come from this sample. */
final class CsvSniffer {
    /** In order of preference, as a file with both semicolons and commas has the commas in its numbers. */
    private static final String DELIMITERS = "\t;,|";

    private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=([^\r\n\"])\"?[,;\t]*(?=[\r\n])");
    private static final int SAMPLE_RECORDS = 100;
    private static final int MAX_LINES_ABOVE = 30;

    /** A record of the sample, its cells stripped unless they were quoted. */
    private record Line(long number, List<String> cells, boolean afterGap) {
        long filled() {
            return cells.stream().filter(cell -> !cell.isBlank()).count();
        }

        boolean hasNoValues() {
            return cells.stream().noneMatch(CsvSniffer::isTyped);
        }

        /** Names are words, and differ. */
        boolean couldBeHeader() {
            List<String> named = cells.stream().filter(cell -> !cell.isBlank()).toList();
            return hasNoValues() && Set.copyOf(named).size() == named.size();
        }
    }

    /** The sample as split by one delimiter. The higher the score, the better it reads that way. */
    private record Trial(char delimiter, List<Line> lines, int header, long score) {}

    private final String sample;
    private final @Nullable ColumnNames columns;
    private final boolean raw;
    private final long afterLine;
    private final String delimiters;

    /** The table is null if the file is to define it. */
    CsvSniffer(String sample, @Nullable Character given, @Nullable Schema table, boolean raw) {
        Matcher sepLine = SEP_LINE.matcher(sample);
        this.sample = sample;
        this.columns = table == null ? null : new ColumnNames(table);
        this.raw = raw;
        this.afterLine = sepLine.lookingAt() ? 1 : 0;
        this.delimiters = given != null ? given.toString() : afterLine > 0 ? sepLine.group(1) : DELIMITERS;
    }

    CsvLayout layout(Notes notes) {
        Trial best = null;
        for (int i = 0; i < delimiters.length(); i++) {
            Trial trial = attempt(delimiters.charAt(i));
            // Where nothing speaks for any delimiter, the file is taken for plain CSV.
            if (best == null || trial.score > best.score || (best.score == 0 && trial.delimiter == ',')) {
                best = trial;
            }
        }
        List<Line> lines = requireNonNull(best).lines;
        if (lines.isEmpty()) {
            // Read it again for the reason, if there is one.
            CsvLines.of(new StringReader(sample), best.delimiter, false, afterLine)
                    .forEachRemaining(fields -> {});
            throw new Refusal(Code.INVALID_FILE, "the file has no header: its first line must name the columns");
        }
        Line header = lines.get(best.header);
        if (columns == null && header.cells.stream().allMatch(cell -> cell.isBlank() || isTyped(cell))) {
            throw new Refusal(Code.INVALID_FILE, "this line holds values, but the first line must name the columns")
                    .atLine(header.number);
        }
        if (best.header > 0) {
            notes.add("skipped what stands above the header on line " + header.number);
        }
        List<Line> rows = lines.subList(best.header + 1, lines.size());
        if (columns == null
                && rows.size() > 2
                && rows.get(0).hasNoValues()
                && rows.stream().skip(1).noneMatch(Line::hasNoValues)) {
            notes.add(
                    "line " + rows.get(0).number
                            + " was stored as a row, though unlike those below it has no number or date; if it holds units or more names, remove it");
        }
        if (best.delimiter != ',' && delimiters.length() > 1) {
            notes.add("the delimiter is " + CsvLayout.describe(best.delimiter));
        }
        return new CsvLayout(best.delimiter, isPadded(header, best.delimiter), header.number, header.cells);
    }

    private Trial attempt(char delimiter) {
        List<Line> lines = split(delimiter);
        if (lines.isEmpty()) {
            return new Trial(delimiter, lines, 0, 0);
        }
        if (columns != null) {
            int header = 0;
            for (int i = 1; i < Math.min(lines.size(), MAX_LINES_ABOVE); i++) {
                boolean named = 2 * matches(lines.get(i)) > lines.get(i).filled();
                header = named && matches(lines.get(i)) > matches(lines.get(header)) ? i : header;
            }
            return new Trial(delimiter, lines, header, matches(lines.get(header)));
        }
        int header = findHeader(lines);
        int width = lines.get(header).cells.size();
        long alike = lines.stream()
                .skip(header)
                .filter(line -> line.cells.size() == width)
                .count();
        return new Trial(delimiter, lines, header, width == 1 ? 0 : alike << 16 | width);
    }

    private long matches(Line line) {
        return line.cells.stream()
                .mapToInt(requireNonNull(columns)::find)
                .filter(column -> column != Schema.NO_COLUMN)
                .distinct()
                .count();
    }

    /** The first line, unless that is narrower than the table and something else shows it to be a title. */
    private static int findHeader(List<Line> lines) {
        long width = lines.stream().mapToLong(Line::filled).max().orElseThrow();
        int full = 0;
        while (lines.get(full).filled() < width - (lines.get(full).cells.get(0).isBlank() ? 1 : 0)) {
            full++;
        }
        Line header = lines.get(full);
        if (full == 0 || full > MAX_LINES_ABOVE || !header.couldBeHeader()) {
            return 0;
        }
        List<Line> below = lines.subList(full + 1, lines.size());
        boolean titles = lines.stream().limit(full).allMatch(line -> line.filled() == 1);
        boolean paddedOut = lines.get(0).cells.size() == header.cells.size();
        boolean typedBelow = !below.isEmpty() && below.stream().noneMatch(Line::hasNoValues);
        boolean ragged = 2
                        * below.stream()
                                .filter(line -> line.cells.size() != header.cells.size())
                                .count()
                > below.size();
        return !ragged && (header.afterGap || typedBelow || (titles && (paddedOut || width > 2))) ? full : 0;
    }

    private List<Line> split(char delimiter) {
        List<Line> lines = new ArrayList<>();
        Iterator<Fields> records = CsvLines.of(new StringReader(sample), delimiter, true, afterLine);
        long last = afterLine;
        try {
            while (lines.size() < SAMPLE_RECORDS && records.hasNext()) {
                Fields fields = records.next();
                List<String> cells = IntStream.range(0, fields.count())
                        .mapToObj(i -> name(fields, i))
                        .toList();
                Line line = new Line(fields.line, cells, fields.line > last + 1);
                if (cells.stream().anyMatch(cell -> !cell.isEmpty())) {
                    lines.add(line);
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

    private boolean isPadded(Line header, char delimiter) {
        String text =
                sample.lines().skip(header.number - 1).findFirst().orElse("").replaceAll("\"[^\"]*\"", "x");
        int[] places = IntStream.range(0, text.length() - 1)
                .filter(at -> text.charAt(at) == delimiter)
                .toArray();
        return places.length > 0
                && Arrays.stream(places)
                        .allMatch(at -> text.charAt(at + 1) == ' ' || (at > 0 && text.charAt(at - 1) == ' '));
    }

    private static boolean isTyped(String cell) {
        return Numbers.read(cell, '.') != null
                || Numbers.read(cell, ',') != null
                || Dates.read(cell, DateOrder.DMY) != null
                || Dates.read(cell, DateOrder.MDY) != null;
    }
}
