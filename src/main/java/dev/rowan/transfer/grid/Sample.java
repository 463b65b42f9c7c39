package dev.rowan.transfer.grid;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.transfer.infer.ColumnNames;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Syntax;
import java.util.List;

/** A file's first lines that are not empty, and which of them is the header. Types never come from this sample. */
public final class Sample {
    private static final int MAX_LINES_ABOVE = 50;

    final List<Line> lines;
    final Syntax syntax;
    final ImportContext context;
    private final Titles.Header header;

    /** If the sender has named the header's line, the lines start there. */
    public Sample(List<Line> lines, Syntax syntax, ImportContext context) {
        this.lines = lines;
        this.syntax = syntax;
        this.context = context;
        Schema table = context.table();
        if (lines.isEmpty() || context.region().header() != null) {
            this.header = Titles.Header.FIRST;
        } else {
            this.header = table == null
                    ? Titles.findHeader(lines, syntax.delimiter())
                    : new Titles.Header(bestMatch(lines, new ColumnNames(table)), true);
        }
    }

    public Syntax syntax() {
        return syntax;
    }

    public boolean isEmpty() {
        return lines.isEmpty();
    }

    /** The higher it is, the better the lines read as a table. */
    public long score() {
        Schema table = context.table();
        if (lines.isEmpty()) {
            return 0;
        }
        if (table != null && !context.region().isHeadless()) {
            return matches(header(), new ColumnNames(table));
        }
        int width = header().cells().size();
        long alike =
                rows().stream().filter(line -> line.cells().size() == width).count();
        return width == 1 ? 0 : 1 + alike;
    }

    /** False if the header could as well be the first value of a single column. */
    public boolean isSure() {
        return header.sure();
    }

    /** Whether every line has the same cells as the header, and some of them are values under a name. */
    public boolean isPlainlyTable() {
        int width = lines.isEmpty() ? 0 : header().cells().size();
        return width > 1
                && rows().stream().allMatch(line -> line.cells().size() == width)
                && new Profile(rows()).contrastsWith(header());
    }

    public Line first() {
        return lines.get(0);
    }

    /** The first line, if there is no header. */
    public Line header() {
        return lines.get(header.position());
    }

    /** Commits to this reading: refuses it if it is unsafe, and notes what it guessed. */
    public Heading settle() {
        Long stated = context.region().header();
        if (stated != null && stated > 0 && (lines.isEmpty() || first().number() != stated)) {
            throw new Refusal(
                            Code.INVALID_FILE,
                            "line " + stated + " is empty or past the end, so it cannot be the header"
                                    + (lines.isEmpty()
                                            ? ""
                                            : "; for the next line with cells, pass header=" + first().number()))
                    .atLine(stated);
        }
        if (lines.isEmpty()) {
            throw new Refusal(Code.INVALID_FILE, "the file has no header and no rows");
        }
        if (stated == null && startsWithRemarks()) {
            throw new Refusal(
                            Code.AMBIGUOUS,
                            "the file starts with lines that look like comments; to skip them, pass comment=#")
                    .atLine(first().number());
        }
        if (stated == null && context.isNewTable()) {
            HeaderDoubts.raise(this);
        }
        if (position() > 0) {
            context.notes()
                    .add("skipped what stands above the header on line " + header().number()
                            + "; if the first line is the header, pass header=" + first().number());
        }
        return new Heading(this);
    }

    int position() {
        return header.position();
    }

    List<Line> rows() {
        return lines.subList(context.region().isHeadless() ? 0 : position() + 1, lines.size());
    }

    /** Whether what passes for the header is one of several lines of prose after a #. */
    private boolean startsWithRemarks() {
        Schema table = context.table();
        long remarks = lines.stream()
                .takeWhile(line -> line.cells().get(0).matches("(?s)#+( .*)?"))
                .count();
        return remarks > Math.max(1, position())
                && !syntax.isSheet()
                && context.marks().comment() == null
                && (table == null || score() == 0);
    }

    static long matches(Line line, ColumnNames columns) {
        return line.cells().stream()
                .mapToInt(columns::find)
                .filter(column -> column != Schema.NO_COLUMN)
                .distinct()
                .count();
    }

    private static int bestMatch(List<Line> lines, ColumnNames columns) {
        int best = 0;
        long most = matches(lines.get(0), columns);
        for (int i = 1; i < Math.min(lines.size(), MAX_LINES_ABOVE); i++) {
            long matches = matches(lines.get(i), columns);
            if (matches > most && 2 * matches > lines.get(i).filled()) {
                best = i;
                most = matches;
            }
        }
        return best;
    }
}
