package dev.rowan.transfer.grid;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.ImportOptions;
import dev.rowan.transfer.records.Advice;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Notes;
import dev.rowan.transfer.records.Rows;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Words the refusal of a line that does not fit the header, with the way out that the file supports. Each method takes
 * the line and its index among the rows, and reads on past it if it refuses.
 */
final class Misfits {
    private static final int MAX_FOOTER_ROWS = 30;
    private static final int MAX_ROWS_OF_UNITS = 5;
    private static final int MAX_COMMENT_CHARS = 24;

    private final Rows rest;
    private final Heading heading;
    private final ImportContext context;
    private final char delimiter;

    Misfits(Rows rest, Heading heading) {
        this.rest = rest;
        this.heading = heading;
        this.context = heading.context;
        this.delimiter = heading.sample.syntax.delimiter();
    }

    Refusal tooWide(Fields fields, long index) throws IOException {
        Line line = Line.of(fields);
        Refusal refusal = wrongWidth(fields);
        Line header =
                context.isNewTable() ? Titles.nextCandidate(heading.sample.lines, heading.sample.position()) : null;
        if (header != null && header.number() == line.number()) {
            return refusal.and("if this line is the header, pass header=" + line.number());
        }
        if (isComment(line)) {
            return refusal.and(asComment(line));
        }
        if (heading.width() == 1 && delimiter != '\t') {
            return refusal.and("if each line is one value, pass delimiter=tab");
        }
        if (!context.marks().backslashes() && line.cells().stream().anyMatch(cell -> cell.endsWith("\\"))) {
            return refusal.and("if a backslash protects the character after it, pass escape=backslash");
        }
        String footer = heading.profile.resembles(line) ? null : asFooter(index);
        if (footer != null) {
            refusal = refusal.and(footer);
        }
        if (context.isNewTable()) {
            refusal = refusal.and("to keep the extra fields as columns of their own, pass header=" + heading.line());
        }
        String holds = "if a value holds " + heading.sample.syntax.describeDelimiter();
        return refusal.and(
                context.marks().quote() == ImportOptions.Quote.NONE
                        ? holds + ", mend it"
                        : holds + ", put quotes around it");
    }

    /** Refuses a short line, unless it looks like a row that lacks only its last cells. */
    void requireRow(Fields fields, long index, boolean firstShort) throws IOException {
        Long skipLast = context.region().skipLast();
        if (skipLast != null && skipLast == 0) {
            return;
        }
        Line line = Line.of(fields);
        boolean fits = heading.profile.mostlyFits(line) && !isComment(line) && !hasOtherDelimiter(line);
        boolean cutOff = firstShort && fields.unterminated;
        if (fits && !cutOff && !(firstShort && fields.afterGap && index > 0)) {
            return;
        }
        Refusal refusal = wrongWidth(fields);
        if (isComment(line)) {
            throw refusal.and(asComment(line));
        }
        refusal = tooShort(cutOff && fits ? refusal.and("the file may have been cut off here") : refusal, line, index);
        throw fits || context.isNewTable() ? refusal.and("to store every line as a row, pass skipLast=0") : refusal;
    }

    /** For a line with the right number of cells, one of which its column has refused. */
    Refusal explain(Refusal refusal, Fields fields, long index) throws IOException {
        Line line = Line.of(fields);
        if (isComment(line) && !heading.sample.syntax.isSheet()) {
            return refusal.and(asComment(line));
        }
        if (index == 0) {
            int units = line.hasValues() ? 0 : rowsOfUnits();
            return units == 0
                    ? refusal
                    : refusal.and("if it holds units or more names, pass skipFirst="
                            + (context.region().skipFirst() + units));
        }
        boolean apart = Totals.isLabelled(fields)
                || fields.afterGap
                || !line.look(0).fits(heading.profile.column(0))
                || line.indent() > 0;
        String footer = apart ? asFooter(index) : null;
        return footer == null ? refusal : refusal.and(footer);
    }

    /** The parameter that leaves out so many more rows than now. */
    String skipLast(long more) {
        return "skipLast=" + (requireNonNullElse(context.region().skipLast(), 0L) + more);
    }

    private Refusal tooShort(Refusal refusal, Line line, long index) throws IOException {
        String footer = asFooter(index);
        if (footer != null) {
            return refusal.and(footer);
        }
        if (hasOtherDelimiter(line)) {
            return refusal.and("it seems to have another delimiter than " + heading.sample.syntax.describeDelimiter()
                    + ", so mend it");
        }
        return line.look(0) == Look.WORDS && context.marks().comment() == null
                ? refusal.and("if it is the rest of a value that holds a line end, put quotes around that value")
                        .and(asComment(line))
                : refusal;
    }

    private Refusal wrongWidth(Fields fields) {
        String expected = heading.line() == 0 ? "the others have " : "the header on line " + heading.line() + " has ";
        return new Refusal(
                        Code.INVALID_FILE,
                        "this line has " + Notes.count(fields.count(), "field") + ", and " + expected
                                + heading.namedWidth)
                .atLine(fields.line);
    }

    /** Not if rows start so too, as colours and ranks do. */
    private boolean isComment(Line line) {
        String start = line.commentStart();
        return start != null
                && context.marks().comment() == null
                && heading.sample.rows().stream()
                        .noneMatch(row -> row.number() != line.number()
                                && start.equals(row.commentStart())
                                && !row.cells().get(0).startsWith(start + " ")
                                && isRow(row));
    }

    private static String asComment(Line line) {
        String cell = line.cells().get(0);
        int chars = Math.min(MAX_COMMENT_CHARS, cell.codePointCount(0, cell.length()));
        String start = requireNonNullElse(line.commentStart(), cell.substring(0, cell.offsetByCodePoints(0, chars)));
        return "to skip the lines that start like it, pass " + Advice.of("comment", start);
    }

    /** Null if a row follows, or none went before. */
    private @Nullable String asFooter(long index) throws IOException {
        long rows = 1;
        for (Fields next; index > 0 && (next = rest.next()) != null; ) {
            if (++rows > MAX_FOOTER_ROWS || (isRow(Line.of(next)) && !Totals.isLabelled(next))) {
                return null;
            }
        }
        return index == 0 ? null : "if it " + (rows == 1 ? "is" : "starts") + " a footer, pass " + skipLast(rows);
    }

    /** Counts the line just read. */
    private int rowsOfUnits() throws IOException {
        Fields next;
        for (int rows = 1; rows <= MAX_ROWS_OF_UNITS && (next = rest.next()) != null; rows++) {
            if (Line.of(next).hasValues()) {
                return rows;
            }
        }
        return 0;
    }

    private boolean isRow(Line line) {
        boolean whole = heading.sample.syntax.isSheet() || line.cells().size() >= heading.namedWidth;
        return whole && (!heading.profile.hasValues() || heading.profile.resembles(line));
    }

    private boolean hasOtherDelimiter(Line line) {
        return line.cells().size() == 1
                && List.of('\t', ';', ',', '|').stream()
                        .anyMatch(other -> other != delimiter
                                && line.cells()
                                                .get(0)
                                                .chars()
                                                .filter(unit -> unit == other)
                                                .count()
                                        == heading.namedWidth - 1);
    }
}
