package dev.rowan.transfer.grid;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Input;
import dev.rowan.transfer.records.Rows;
import dev.rowan.transfer.records.Syntax;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** A grid whose cells come split and with their kinds: a workbook's sheet, or JSON's arrays in an array. */
public final class Sheet implements Input {
    private static final int SAMPLE_BYTES = 1 << 20;
    private static final int SAMPLE_CELLS = 1 << 17;

    /** Gives every line from one on, the empty ones too. */
    public interface Lines {
        Rows from(long line) throws IOException;
    }

    private final Lines lines;
    private final long firstRow;
    private final Grid grid;

    public Sheet(Lines lines, ImportContext context) throws IOException {
        this.lines = lines;
        long start = Math.max(1, requireNonNullElse(context.region().header(), 1L));
        Sample sample = new Sample(first(lines.from(start)), Syntax.SHEET, context);
        Heading heading = sample.settle();
        this.firstRow = heading.line() == 0 ? sample.first().number() : heading.line() + 1;
        this.grid = new Grid(heading, Grid.EmptyLines.ROWS, () -> lines.from(firstRow));
    }

    /** The line below the header. */
    public long firstRow() {
        return firstRow;
    }

    @Override
    public <T> T read(Pass<T> pass) throws IOException {
        return pass.run(grid.records(lines.from(firstRow)));
    }

    /** All of one length, as a spreadsheet would save them as CSV. */
    private static List<Line> first(Rows rows) throws IOException {
        List<Line> first = new ArrayList<>();
        int width = 0;
        long bytes = 0;
        boolean gap = false;
        while (first.size() < Line.SAMPLE && bytes < SAMPLE_BYTES && width * first.size() < SAMPLE_CELLS) {
            Fields row = rows.next();
            if (row == null) {
                break;
            }
            if (row.width() > 0) {
                List<String> cells = IntStream.range(0, row.count())
                        .mapToObj(i -> row.hasValue(i) ? row.text(i).strip() : "")
                        .toList();
                first.add(new Line(row.line, cells, gap ? Set.of(Line.Trait.AFTER_GAP) : Set.of()));
                width = Math.max(width, row.count());
                bytes += row.bytes.size();
            }
            gap = row.width() == 0;
        }
        int cells = width;
        return first.stream().map(line -> line.paddedTo(cells)).toList();
    }
}
