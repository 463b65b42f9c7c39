package dev.rowan.transfer.csv;

import dev.rowan.transfer.DateOrder;
import dev.rowan.transfer.infer.Dates;
import dev.rowan.transfer.infer.Numbers;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A record of a file's first lines, its cells stripped unless they were quoted.
 *
 * @param afterGap whether an empty row stands right above it
 * @param padded whether it has a space beside every delimiter
 */
record CsvLine(long number, List<String> cells, boolean afterGap, boolean padded) {
    private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

    static boolean isValue(String cell) {
        return Numbers.read(cell, '.') != null
                || Numbers.read(cell, ',') != null
                || Dates.read(cell, DateOrder.DMY) != null
                || Dates.read(cell, DateOrder.MDY) != null;
    }

    long filled() {
        return cells.stream().filter(cell -> !cell.isBlank()).count();
    }

    /** Up to its last cell that is not empty. */
    int width() {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isBlank()) {
            width--;
        }
        return width;
    }

    /** Whether it holds a number or a date. */
    boolean hasValues() {
        return cells.stream().anyMatch(CsvLine::isValue);
    }

    boolean hasValuesOtherThanYears() {
        return cells.stream()
                .anyMatch(cell -> isValue(cell) && !YEAR.matcher(cell).matches());
    }

    boolean hasDistinctCells() {
        return cells.stream().filter(cell -> !cell.isBlank()).distinct().count() == filled();
    }
}
