package dev.rowan.transfer.grid;

import dev.rowan.transfer.records.Excerpt;
import dev.rowan.transfer.records.Records;
import dev.rowan.transfer.records.Rows;
import java.io.IOException;

/** Makes records of the lines below a header. */
public final class Grid {
    /** What empty lines are in a file of one column. */
    public enum EmptyLines {
        /** Each is a null, as a program wrote the file. */
        ROWS,
        /** Each is a null, but for those that an editor may have left at the end. */
        ROWS_BUT_THE_LAST,
        SPACING
    }

    private final Heading heading;
    private final EmptyLines emptyLines;
    private final Excerpt excerpt;

    /** The lines are read here only to count them, and only if the last are to be left out. */
    public Grid(Heading heading, EmptyLines emptyLines, Excerpt.Whole lines) throws IOException {
        this.heading = heading;
        this.emptyLines = emptyLines;
        this.excerpt = new Excerpt(() -> new EmptyRows(lines.open(), heading, emptyLines), heading.context);
    }

    /** The lines start below the header, and include the empty ones. */
    public Records records(Rows lines) {
        return new GridRecords(excerpt.of(new EmptyRows(lines, heading, emptyLines)), heading);
    }
}
