package dev.rowan.transfer.grid;

import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.transfer.infer.ColumnNames;
import dev.rowan.transfer.infer.NewTable;
import dev.rowan.transfer.records.ImportContext;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The names of a grid's columns, and what its rows are expected to look like. */
public final class Heading {
    final Sample sample;
    final ImportContext context;
    final Profile profile;
    final List<String> names;

    /** A row with fewer cells is short. */
    final int namedWidth;

    /** Whether a row may bring cells that no name was foreseen for. */
    final boolean grows;

    Heading(Sample sample) {
        this.sample = sample;
        this.context = sample.context;
        this.profile = new Profile(sample.rows());
        this.grows = sample.syntax.isSheet() || context.region().header() != null;
        this.names = context.region().isHeadless() ? madeUpNames() : ColumnNames.settle(givenNames(), context.notes());
        int width = names.size();
        while (width > 0 && names.get(width - 1).isEmpty()) {
            width--;
        }
        this.namedWidth = width;
    }

    /** The header's line, or 0 if there is none. */
    public long line() {
        return context.region().isHeadless() ? 0 : sample.header().number();
    }

    /** How many cells a row has. */
    public int width() {
        return names.size();
    }

    private List<String> givenNames() {
        Line header = sample.header();
        Schema table = context.table();
        if (table != null
                && Sample.matches(header, new ColumnNames(table)) == 0
                && header.width() <= table.columns().size()) {
            String first = header.cells().get(header.indent() % header.cells().size());
            try {
                table.position(first, Code.INVALID_FILE);
            } catch (Refusal unknown) {
                throw unknown.and("if this line is a row, and its cells are in the table's order, pass header=none")
                        .atLine(header.number());
            }
        }
        List<String> given = new ArrayList<>(header.cells());
        int missing = grows ? 0 : unnamedCells();
        if (missing == 1 && startsWithRowNames()) {
            given.add(0, "");
            context.notes()
                    .add(
                            "the header has one name too few, and the first column was taken as the unnamed one; for the last, pass header="
                                    + header.number());
            return given;
        }
        IntStream.range(0, missing).forEach(i -> given.add(""));
        return given;
    }

    /** How many cells the rows have beyond the header's, unless those may come from values that a delimiter split. */
    private int unnamedCells() {
        List<Line> rows = sample.rows();
        int named = sample.header().cells().size();
        int width = rows.isEmpty() ? 0 : rows.get(0).cells().size();
        if (named < 2
                || width <= named
                || rows.stream().anyMatch(row -> row.cells().size() != width)) {
            return 0;
        }
        boolean split = sample.syntax.delimiter() == ','
                && !(width == named + 1 && sample.header().is(Line.Trait.QUOTED) && startsWithRowNames())
                && IntStream.range(1, width).anyMatch(i -> rows.stream().allMatch(row -> isSplitNumber(row, i)));
        boolean prose =
                !sample.header().is(Line.Trait.PADDED) && rows.stream().allMatch(row -> row.is(Line.Trait.SPACED));
        return split || prose || Titles.nextCandidate(sample.lines, sample.position()) != null ? 0 : width - named;
    }

    private static boolean isSplitNumber(Line row, int position) {
        return row.cells().get(position - 1).matches("\\W?\\d+")
                && row.cells().get(position).matches("\\d{1,3}(\\.\\d+)?");
    }

    /** R writes a label before each row, and no name for it. */
    private boolean startsWithRowNames() {
        Line header = sample.header();
        if (header.is(Line.Trait.QUOTED)) {
            return sample.rows().stream().allMatch(row -> row.is(Line.Trait.STARTS_QUOTED))
                    && sample.rows().stream()
                                    .map(row -> row.cells().get(0))
                                    .distinct()
                                    .count()
                            == sample.rows().size()
                    && sample.rows().stream().anyMatch(row -> !row.is(Line.Trait.QUOTED));
        }
        return !header.hasUsualName()
                && profile.column(0) == Look.WORDS
                && IntStream.rangeClosed(1, header.cells().size()).allMatch(i -> profile.column(i) == Look.NUMBER);
    }

    private List<String> madeUpNames() {
        Schema table = context.table();
        int width = Titles.usual(sample.lines, Line::width);
        int widest = sample.lines.stream().mapToInt(Line::width).max().orElse(0);
        width = Math.max(
                width,
                Math.min(widest, Titles.usual(sample.lines, line -> line.cells().size())));
        if (table == null) {
            return IntStream.range(0, width).mapToObj(NewTable::nameAt).toList();
        }
        List<String> columns = table.columns().stream().map(Column::name).toList();
        int cells =
                Math.max(widest, Titles.usual(sample.lines, line -> line.cells().size()));
        // A table that a file defined starts with a key that the file does not have.
        boolean addedKey =
                table.assignsKeys() && table.keyColumn(0) == 0 && columns.get(0).equals(NewTable.ROWID);
        int from = addedKey && widest < columns.size() ? 1 : 0;
        List<String> filled = columns.subList(from, Math.min(columns.size(), from + cells));
        if (filled.size() < columns.size()) {
            context.notes()
                    .add("the file has fewer cells than the table has columns, and fills those from "
                            + Refusal.quote(filled.get(0)) + " to " + Refusal.quote(filled.get(filled.size() - 1)));
        }
        return filled;
    }

    /** The name of a cell that a later row brings. Without a header, the table's next column takes it. */
    String nameAfter(List<String> known) {
        Schema table = context.table();
        if (table == null || !context.region().isHeadless()) {
            return "";
        }
        int position = table.position(names.get(0)) + known.size();
        return position < table.columns().size() ? table.column(position).name() : "";
    }
}
