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
    private static final String BYTE_ORDER_MARK = "\uFEFF";
    private static final byte FIRST_BYTE_OF_MARK = (byte) 0xEF;
    private static final String CONTROL_Z = "\u001A";

    private final Rows rows;
    private final Heading heading;
    private final ImportContext context;
    private final Misfits misfits;
    private final Totals totals = new Totals();
    private final List<String> names;

    /** The header's first cell, if a line that repeats the header can be told from a row. */
    private final byte @Nullable [] headerStart;

    private final Tally shortRows = new Tally();
    private final Tally longRows = new Tally();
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
            if (isEndOfFileMark(fields)) {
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
        } else if (fields.count() > names.size()) {
            longRows.add(fields);
        }
    }

    /** Windows's copy command puts one after the files that it joins. */
    private static boolean isEndOfFileMark(Fields fields) {
        return fields.unterminated
                && fields.count() == 1
                && fields.kind(0) == Fields.Kind.BARE
                && fields.text(0).equals(CONTROL_Z);
    }

    /** As it does where files were joined, or a report was printed in pages. */
    private boolean repeatsHeader(Fields fields) {
        return headerStart != null && startsAsHeader(fields, headerStart) && goesOnAsHeader(Line.of(fields));
    }

    private static boolean startsAsHeader(Fields fields, byte[] name) {
        byte[] bytes = fields.bytes.array();
        int length = fields.end(0) - fields.start(0);
        if (length <= name.length) {
            return length == name.length && Arrays.equals(name, 0, length, bytes, fields.start(0), fields.end(0));
        }
        if (bytes[fields.start(0)] != FIRST_BYTE_OF_MARK) {
            return false;
        }
        // A joined file brings its own mark, behind which quotes are read as part of the cell.
        String cell = fields.text(0);
        String plain = new String(name, UTF_8);
        return cell.equals(BYTE_ORDER_MARK + plain) || cell.equals(BYTE_ORDER_MARK + '"' + plain + '"');
    }

    private boolean goesOnAsHeader(Line line) {
        Line header = heading.sample.header();
        return line.width() == header.width()
                && line.cells().subList(1, line.width()).equals(header.cells().subList(1, header.width()));
    }

    private void note(Notes notes) {
        if (shortRows.count > 0) {
            boolean footer = shortRows.count == 1 && shortRows.firstLine == totals.lastLine();
            notes.add("the last cells are missing in " + Notes.count(shortRows.count, "row") + ", from line "
                    + shortRows.firstLine + " on, and were left empty"
                    + (footer ? "; if that line is a footer, pass " + misfits.skipLast(1) : ""));
        }
        // Where every row has them, they are the file's style.
        if (longRows.count > 0 && longRows.count < read) {
            notes.add("dropped empty cells past the last column in " + Notes.count(longRows.count, "row")
                    + ", from line " + longRows.firstLine + " on; if a value there holds "
                    + syntax().describeDelimiter() + ", it was split, and the rest of its row is in the wrong columns");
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
