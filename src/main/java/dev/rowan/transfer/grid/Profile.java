package dev.rowan.transfer.grid;

import java.util.List;
import java.util.stream.IntStream;

/** What most cells of each column look like, in some of a file's first rows. */
final class Profile {
    private final List<Look> columns;

    Profile(List<Line> rows) {
        int width = rows.stream().mapToInt(Line::width).max().orElse(0);
        this.columns = IntStream.range(0, width)
                .mapToObj(position -> usual(rows, position))
                .toList();
    }

    /** Of the lines below the one at a position. */
    static Profile below(List<Line> lines, int position) {
        return new Profile(lines.subList(position + 1, lines.size()));
    }

    Look column(int position) {
        return position < columns.size() ? columns.get(position) : Look.BLANK;
    }

    boolean hasValues() {
        return columns.stream().anyMatch(Look::isValue);
    }

    /** Whether none of the line's cells is out of place. */
    boolean fits(Line line) {
        return positions().allMatch(i -> line.look(i).fits(column(i)));
    }

    /** The same, but that a cell out of place is outweighed by two values in theirs. */
    boolean mostlyFits(Line line) {
        long misplaced = positions().filter(i -> !line.look(i).fits(column(i))).count();
        long values = positions()
                .filter(i -> column(i).isValue()
                        && line.look(i).isValue()
                        && line.look(i).fits(column(i)))
                .count();
        return values >= 2 * misplaced;
    }

    /** Whether the line fits, and shows it by a value where the others have one. */
    boolean resembles(Line line) {
        return fits(line)
                && positions().anyMatch(i -> column(i).isValue() && line.look(i).isValue());
    }

    /** Whether it has a value such as its column's. A year over other numbers is more likely their name. */
    boolean hasValueLike(Line line) {
        return positions()
                .anyMatch(i -> column(i).isValue()
                        && line.look(i).isValue()
                        && (line.look(i) != Look.YEAR || column(i) == Look.YEAR));
    }

    /** Whether the line stands out as a header does: by words or years over a column of other values. */
    boolean contrastsWith(Line line) {
        long years = line.looks().filter(look -> look == Look.YEAR).count();
        return positions()
                .anyMatch(i -> !line.look(i).fits(column(i))
                        || (years > 1 && line.look(i) == Look.YEAR && column(i) == Look.NUMBER));
    }

    private IntStream positions() {
        return IntStream.range(0, columns.size());
    }

    /** On a tie the first row decides, as a footer is likelier than a second header. */
    private static Look usual(List<Line> rows, int position) {
        List<Look> looks = rows.stream()
                .map(row -> row.look(position))
                .filter(look -> look != Look.BLANK)
                .toList();
        Look value = looks.stream().filter(Look::isValue).findFirst().orElse(Look.WORDS);
        long alike = looks.stream().filter(look -> look.fits(value)).count();
        if (looks.isEmpty() || 2 * alike + (looks.get(0) == value ? 1 : 0) <= looks.size()) {
            return looks.isEmpty() ? Look.BLANK : Look.WORDS;
        }
        return value == Look.YEAR && looks.contains(Look.NUMBER) ? Look.NUMBER : value;
    }
}
