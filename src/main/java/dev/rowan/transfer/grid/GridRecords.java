package dev.rowan.transfer.grid;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.table.Refusal;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Notes;
import dev.rowan.transfer.records.Records;
import dev.rowan.transfer.records.Rows;
import dev.rowan.transfer.records.Syntax;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over a grid's rows, each checked against the header. */
final class GridRecords implements Records {
    private final Rows rows;
    private final Heading heading;
    private final ImportContext context;
    private final Misfits misfits;
    private final Totals totals = new Totals();
    private final List<String> names;

    /** The header's first cell, if a line that repeats the header can be told from a row. */
    private final byte @Nullable [] headerStart;

    private final Tally shortRows = new Tally();
    private final Tally headers = new Tally();
    private long read;

    GridRecords(Rows rows, Heading heading) {
        this.rows = rows;
        this.heading = heading;
        this.context = heading.context;
        this.misfits = new Misfits(rows, heading);
        this.names = new ArrayList<>(heading.names);
        Line header = heading.sample.header();
        boolean distinct =
                context.region().header() == null && header.filled() > 1 && heading.profile.contrastsWith(header);
        this.headerStart = distinct ? header.cells().get(0).getBytes(UTF_8) : null;
    }

    @Override
    public @Nullable Fields next() throws IOException {
        for (Fields fields; (fields = rows.next()) != null; ) {
            if (repeatsHeader(fields)) {
                headers.add(fields);
                continue;
            }
            if (fields.count() != names.size()) {
                fit(fields);
            }
            totals.watch(fields, read++);
            return fields;
        }
        note(context.notes());
        return null;
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public Syntax syntax() {
        return heading.sample.syntax;
    }

    @Override
    public long headerLine() {
        return heading.line();
    }

    @Override
    public Refusal explain(Refusal refusal, Fields record) throws IOException {
        return misfits.explain(refusal, record, read - 1);
    }

    private void fit(Fields fields) throws IOException {
        if (fields.width() > names.size() && !heading.grows) {
            throw misfits.tooWide(fields, read);
        }
        while (names.size() < fields.width()) {
            names.add(heading.nameAfter(names));
        }
        if (syntax().isSheet()) {
            fields.pad(names.size());
        } else if (fields.count() < heading.namedWidth) {
            misfits.requireRow(fields, read, shortRows.count == 0);
            shortRows.add(fields);
        }
    }

    /** As it does where files were joined, or a report was printed in pages. */
    private boolean repeatsHeader(Fields fields) {
        return headerStart != null
                && fields.end(0) - fields.start(0) == headerStart.length
                && Arrays.equals(
                        headerStart, 0, headerStart.length, fields.bytes.array(), fields.start(0), fields.end(0))
                && matchesHeader(Line.of(fields));
    }

    private boolean matchesHeader(Line line) {
        Line header = heading.sample.header();
        return line.cells().subList(0, line.width()).equals(header.cells().subList(0, header.width()));
    }

    private void note(Notes notes) {
        if (shortRows.count > 0) {
            boolean footer = shortRows.count == 1 && shortRows.firstLine == totals.lastLine();
            notes.add("the last cells are missing in " + Notes.count(shortRows.count, "row") + ", from line "
                    + shortRows.firstLine + " on, and were left empty"
                    + (footer ? "; if that line is a footer, pass " + misfits.skipLast(1) : ""));
        }
        if (headers.count > 0) {
            notes.add("skipped " + Notes.count(headers.count, "line") + " equal to the header, from line "
                    + headers.firstLine + " on; to keep such lines, pass header=" + heading.line());
        }
        long footer = totals.footerRows(read);
        if (footer > 0 && context.region().skipLast() == null) {
            notes.add("line " + totals.line()
                    + " was stored as a row, though it looks like totals; to leave it out, pass "
                    + misfits.skipLast(footer));
        }
    }

    private static final class Tally {
        private long count;
        private long firstLine;

        void add(Fields fields) {
            firstLine = count++ == 0 ? fields.line : firstLine;
        }
    }
}
