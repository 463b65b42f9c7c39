package dev.rowan.transfer;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.query.Effort;
import dev.rowan.query.Page;
import dev.rowan.query.Rows;
import dev.rowan.table.Plan;
import dev.rowan.table.RowScan;
import dev.rowan.table.Schema;
import dev.rowan.transfer.csv.RowCsv;
import dev.rowan.transfer.workbook.SheetWriter;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The rows of a query as JSON, NDJSON, CSV, TSV or a workbook, in bounded memory. */
public final class RowFeed implements Feed {
    /**
     * What to write.
     *
     * @param raw whether CSV text goes out without the guard against formulas
     */
    public record Shape(Schema schema, int[] columns, Format format, boolean raw) {}

    private final Shape shape;
    private final Page page;
    private final Rows rows;
    private final NestedJson json;
    private final RowCsv csv;
    private final LongFunction<String> members;
    private @Nullable SheetWriter sheet;
    private boolean started;
    private long written;

    /** That of the page's last row, once it has been written. */
    private byte @Nullable [] lastPosition;

    /** @param members what a JSON page has after "next", each after a comma, given the number of its rows */
    public RowFeed(Shape shape, RowJson json, Page page, LongFunction<String> members) {
        this(shape, new NestedJson(json), page, members);
    }

    /** For rows with embeds, which only JSON and NDJSON have room for. */
    public RowFeed(Shape shape, NestedJson json, Page page, LongFunction<String> members) {
        this.shape = shape;
        this.page = page;
        this.rows = page.rows().get();
        this.json = json;
        this.csv = new RowCsv(shape.columns(), shape.format() == Format.TSV ? '\t' : ',', shape.raw());
        this.members = members;
    }

    /**
     * The rows of a plan.
     *
     * @deprecated pass a {@link Page}
     */
    @Deprecated
    public RowFeed(Shape shape, Plan plan, RowScan scan, long limit) {
        this(
                shape,
                new RowJson(shape.schema(), shape.columns()),
                new Page(() -> scan, limit, plan::token, 0),
                count -> "");
    }

    /**
     * The token of the page after so many rows, or null if it would be empty.
     *
     * @deprecated use {@link Page#next}
     */
    @Deprecated
    public static @Nullable String tokenAfter(Plan plan, RowScan scan, long limit) {
        return new Page(() -> scan, limit, plan::token, 0).next(Effort.unlimited());
    }

    /** Refuses rows that the format cannot hold, before the first byte. Returns the memory that writing them keeps. */
    public int prepare(Effort effort) {
        if (shape.format() != Format.XLSX) {
            return page.heldBytes();
        }
        long count = page.preview(effort, (row, number) -> SheetWriter.requireFits(row, shape.columns(), number));
        return page.heldBytes() + SheetWriter.heldBytes(count);
    }

    /** If the rows throw between two of them, it can be called again. */
    @Override
    public boolean writeNext(ByteWriter out) {
        if (!started) {
            started = true;
            writeStart(out);
        }
        if (json.isOpen()) {
            json.writeNext(out);
            endLine(out);
            return true;
        }
        if (written < page.limit() && rows.next()) {
            switch (shape.format()) {
                case JSON -> json.start(rows.row(), written == 0 ? out : out.put(','));
                case NDJSON -> {
                    json.start(rows.row(), out);
                    endLine(out);
                }
                case XLSX -> requireNonNull(sheet).write(rows.row(), out);
                default -> csv.write(rows.row(), out);
            }
            lastPosition = ++written == page.limit() ? rows.position() : null;
            return true;
        }
        if (shape.format() == Format.JSON) {
            String next =
                    lastPosition != null && rows.next() ? '"' + page.tokens().apply(lastPosition) + '"' : "null";
            out.append("],\"next\":" + next + members.apply(written) + "}\n");
        } else if (sheet != null) {
            sheet.finish(out);
        }
        return false;
    }

    private void endLine(ByteWriter out) {
        if (shape.format() == Format.NDJSON && !json.isOpen()) {
            out.put('\n');
        }
    }

    private void writeStart(ByteWriter out) {
        if (shape.format() == Format.JSON) {
            out.append("{\"rows\":[");
        } else if (shape.format() == Format.XLSX) {
            sheet = new SheetWriter(shape.schema(), shape.columns());
        } else if (shape.format() != Format.NDJSON) {
            csv.writeHeader(shape.schema(), out);
        }
    }
}
