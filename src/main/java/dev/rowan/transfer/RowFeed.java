package dev.rowan.transfer;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Plan;
import dev.rowan.table.RowScan;
import dev.rowan.table.Schema;
import dev.rowan.transfer.csv.RowCsv;
import org.jspecify.annotations.Nullable;

/** The rows of a query as JSON, NDJSON, CSV or TSV, in constant memory. */
public final class RowFeed implements Feed {
    /**
     * What to write.
     *
     * @param raw whether CSV text goes out without the guard against formulas
     */
    public record Shape(Schema schema, int[] columns, Format format, boolean raw) {}

    private final Shape shape;
    private final Plan plan;
    private final RowScan scan;
    private final long limit;
    private final RowJson json;
    private final RowCsv csv;
    private boolean started;
    private long written;

    public RowFeed(Shape shape, Plan plan, RowScan scan, long limit) {
        this.shape = shape;
        this.plan = plan;
        this.scan = scan;
        this.limit = limit;
        this.json = new RowJson(shape.schema(), shape.columns());
        this.csv = new RowCsv(shape.columns(), shape.format() == Format.TSV ? '\t' : ',', shape.raw());
    }

    /** The token of the page after so many rows, or null if it would be empty. For formats that need it up front. */
    public static @Nullable String tokenAfter(Plan plan, RowScan scan, long limit) {
        for (long row = 0; row < limit; row++) {
            if (!scan.next()) {
                return null;
            }
        }
        return tokenHere(plan, scan);
    }

    @Override
    public boolean writeNext(ByteWriter out) {
        if (!started) {
            started = true;
            writeStart(out);
        }
        if (written < limit && scan.next()) {
            switch (shape.format()) {
                case JSON -> json.write(scan.row(), written == 0 ? out : out.put(','));
                case NDJSON -> json.write(scan.row(), out).put('\n');
                default -> csv.write(scan.row(), out);
            }
            written++;
            return true;
        }
        if (shape.format() == Format.JSON) {
            String next = written == limit ? tokenHere(plan, scan) : null;
            out.append(next == null ? "],\"next\":null}\n" : "],\"next\":\"" + next + "\"}\n");
        }
        return false;
    }

    private void writeStart(ByteWriter out) {
        if (shape.format() == Format.JSON) {
            out.append("{\"rows\":[");
        } else if (shape.format() != Format.NDJSON) {
            csv.writeHeader(shape.schema(), out);
        }
    }

    private static @Nullable String tokenHere(Plan plan, RowScan scan) {
        byte[] position = scan.position();
        return scan.next() ? plan.token(position) : null;
    }
}
