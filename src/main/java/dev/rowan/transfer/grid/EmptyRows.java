package dev.rowan.transfer.grid;

import dev.rowan.table.Schema;
import dev.rowan.transfer.infer.ColumnNames;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Notes;
import dev.rowan.transfer.records.Rows;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Passes over rows without a cell, except in a file of one column, where an empty line is how null is written. */
final class EmptyRows implements Rows {
    private final Rows rows;
    private final Notes notes;
    private final int width;
    private final boolean sheet;
    private final boolean areNulls;
    private final boolean lastAreNulls;
    private final boolean bareDelimitersAreNulls;
    private final Fields nullRow = new Fields();

    /** The row that ended a run of empty lines, which are given first. */
    private @Nullable Fields held;

    private long pending;
    private long nextEmptyLine;
    private long nulls;
    private long skipped;
    private long firstLine;
    private boolean ended;

    EmptyRows(Rows rows, Heading heading, Grid.EmptyLines emptyLines) {
        this.rows = rows;
        this.notes = heading.context.notes();
        this.width = heading.width();
        this.sheet = heading.sample.syntax.isSheet();
        this.bareDelimitersAreNulls = heading.context.marks().nulls().contains("");
        this.areNulls = width == 1 && emptyLines != Grid.EmptyLines.SPACING && takesNull(heading);
        this.lastAreNulls = areNulls && (emptyLines == Grid.EmptyLines.ROWS || bareDelimitersAreNulls);
    }

    @Override
    public @Nullable Fields next() throws IOException {
        boolean gap = false;
        while (pending == 0 && held == null && !ended) {
            Fields fields = rows.next();
            if (fields != null && sheet && bareDelimitersAreNulls) {
                fields.pad(width);
            }
            if (fields != null && !isEmpty(fields)) {
                fields.afterGap = gap;
                return fields;
            }
            gap = true;
            if (fields == null) {
                ended = true;
            } else if (areNulls) {
                readRun(fields.line);
            } else if (width == 1 || sheet || fields.count() > 1) {
                count(fields.line, 0, 1);
            }
        }
        if (pending > 0) {
            pending--;
            nullRow.clear(nextEmptyLine++);
            nullRow.pad(1);
            return nullRow;
        }
        Fields fields = held;
        held = null;
        if (fields == null) {
            note();
        }
        return fields;
    }

    private void readRun(long line) throws IOException {
        long run = 1;
        while ((held = rows.next()) != null && isEmpty(held)) {
            run++;
        }
        ended = held == null;
        nextEmptyLine = line;
        pending = ended && !lastAreNulls ? 0 : run;
        count(line, pending, run - pending);
    }

    private void count(long line, long asNulls, long asNothing) {
        firstLine = nulls + skipped == 0 ? line : firstLine;
        nulls += asNulls;
        skipped += asNothing;
    }

    private void note() {
        if (nulls > 0) {
            notes.add("stored " + Notes.count(nulls, "empty line") + " as null, from line " + firstLine
                    + " on, since the file has one column");
        }
        if (skipped > 0) {
            String where = nulls > 0 ? " at the end" : ", from line " + firstLine + " on";
            notes.add("skipped " + Notes.count(skipped, "empty row") + where
                    + (areNulls || width > 1 ? "; to store rows of nulls, pass null=''" : ""));
        }
    }

    private boolean isEmpty(Fields fields) {
        if (fields.hasValue(0)) {
            return false;
        }
        for (int position = 0; position < fields.count(); position++) {
            boolean counts = position < width && fields.kind(position) != Fields.Kind.BARE;
            if (counts || !fields.isBlank(position)) {
                return false;
            }
        }
        return !bareDelimitersAreNulls || fields.count() < Math.max(2, width);
    }

    /** A key is never null, so among keys an empty line is only spacing. */
    private static boolean takesNull(Heading heading) {
        ImportContext context = heading.context;
        String name = heading.names.get(0);
        Schema table = context.table();
        if (table == null) {
            return context.options().key().isEmpty() && !ColumnNames.fold(name).equals("id");
        }
        int position = new ColumnNames(table).find(name);
        return position != Schema.NO_COLUMN && table.column(position).nullable();
    }
}
