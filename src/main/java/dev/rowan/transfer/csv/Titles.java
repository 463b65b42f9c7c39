package dev.rowan.transfer.csv;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Decides where a new table's header is. Skipping a line that holds data is the worst mistake, so it takes evidence. */
final class Titles {
    private static final int MAX_LINES_ABOVE_A_GAP = 12;
    private static final int MAX_LINES_WITHOUT_A_GAP = 3;

    /**
     * The header's position among the lines.
     *
     * @param sure false if the file could as well be one column whose values hold the delimiter
     */
    record Header(int position, boolean sure) {
        static final Header FIRST = new Header(0, true);
    }

    private Titles() {}

    static Header findHeader(List<CsvLine> lines, char delimiter) {
        int width = usualWidth(lines);
        int position = IntStream.range(0, lines.size())
                .filter(i -> lines.get(i).width() >= width
                        && lines.get(i).filled()
                                >= width - (lines.get(i).cells().get(0).isBlank() ? 1 : 0))
                .findFirst()
                .orElse(0);
        CsvLine header = lines.get(position);
        List<CsvLine> above = lines.subList(0, position);
        List<CsvLine> below = lines.subList(position + 1, lines.size());
        long alike = below.stream()
                .filter(line -> line.cells().size() == header.cells().size())
                .count();
        if (position == 0
                || 2 * alike <= below.size()
                || header.hasValuesOtherThanYears()
                || !header.hasDistinctCells()) {
            return Header.FIRST;
        }
        if (header.afterGap()) {
            return position <= MAX_LINES_ABOVE_A_GAP ? new Header(position, true) : Header.FIRST;
        }
        return position > MAX_LINES_WITHOUT_A_GAP || header.hasValues()
                ? Header.FIRST
                : withoutGap(above, header, below, delimiter);
    }

    private static Header withoutGap(List<CsvLine> above, CsvLine header, List<CsvLine> below, char delimiter) {
        boolean lone = above.stream()
                .allMatch(line -> line.filled() == 1 && !line.cells().get(0).isBlank());
        // Words over numbers are a header, if no numbers stand above them too.
        if (2 * below.stream().filter(CsvLine::hasValues).count() > below.size()
                && (lone || above.stream().noneMatch(CsvLine::hasValues))) {
            return new Header(above.size(), true);
        }
        // With all text, only one line is taken for a title. A space after each delimiter looks like prose.
        if (!lone || above.size() > 1 || header.padded()) {
            return Header.FIRST;
        }
        return new Header(1, above.get(0).cells().size() > 1 || delimiter == ',' || delimiter == '\t');
    }

    /** The commonest, so that one stray remark beside a table does not count. */
    private static int usualWidth(List<CsvLine> lines) {
        return lines.stream().collect(Collectors.groupingBy(CsvLine::width, Collectors.counting())).entrySet().stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .orElseThrow()
                .getKey();
    }
}
