package dev.rowan.transfer.grid;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides where a new table's header is. Skipping a line that holds data is the worst mistake, so it takes evidence. */
final class Titles {
    private static final int MAX_LINES_ABOVE_A_GAP = 12;
    private static final int MAX_LINES_WITHOUT_A_GAP = 3;
    private static final int MAX_LINES_OF_A_PREAMBLE = 50;

    /**
     * The header's position among the lines.
     *
     * @param sure false if the file could as well be one column whose values hold the delimiter
     */
    record Header(int position, boolean sure) {
        static final Header FIRST = new Header(0, true);
    }

    private Titles() {}

    static Header findHeader(List<Line> lines, char delimiter) {
        int comments = leadingComments(lines);
        Header header = belowTitles(lines.subList(comments, lines.size()), delimiter);
        return new Header(comments + header.position, header.sure);
    }

    /** A line below the one at a position that would do as the header too, for advice. */
    static @Nullable Line nextCandidate(List<Line> lines, int position) {
        int width = lines.get(position).cells().size();
        for (int i = position + 1; i < Math.min(lines.size() - 1, MAX_LINES_OF_A_PREAMBLE); i++) {
            Line line = lines.get(i);
            boolean wider = line.width() > width
                    && i > position + 1
                    && lines.get(i + 1).cells().size() == line.cells().size();
            if (line.filled() >= Math.min(2, width) && line.isAllNames() && (wider || headsValues(lines, i))) {
                return line;
            }
        }
        return null;
    }

    /** The commonest, so that one stray remark beside a table does not count. */
    static int usual(List<Line> lines, Function<Line, Integer> measure) {
        return lines.stream().collect(Collectors.groupingBy(measure, Collectors.counting())).entrySet().stream()
                .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .orElseThrow()
                .getKey();
    }

    /** A header may start with # itself, so such lines are passed over only for one that is plainly a header. */
    private static int leadingComments(List<Line> lines) {
        int count = (int)
                lines.stream().takeWhile(line -> line.commentStart() != null).count();
        boolean header = count > 0
                && count < lines.size() - 1
                && !namesColumns(lines.get(count - 1), lines.get(count))
                && lines.get(count).isAllNames()
                && (headsValues(lines, count) || lines.get(count).hasUsualName());
        return header ? count : 0;
    }

    /** Whether a line with a name for each cell of the next has one like "#", or more usual ones than that has. */
    private static boolean namesColumns(Line line, Line next) {
        String first = line.cells().get(0);
        return line.filled() > 1
                && line.filled() == next.cells().size()
                && line.isAllNames()
                && (first.equals(line.commentStart())
                        || (!first.contains(" ") && line.hasUsualName() && !next.hasUsualName()));
    }

    private static Header belowTitles(List<Line> lines, char delimiter) {
        int width = usual(lines, Line::width);
        int indent = usual(lines, Line::indent);
        int position = IntStream.range(0, lines.size())
                .filter(i -> lines.get(i).width() >= width
                        && lines.get(i).filled()
                                >= width - Math.min(lines.get(i).indent(), Math.max(1, indent)))
                .findFirst()
                .orElse(0);
        Line header = lines.get(position);
        List<Line> below = lines.subList(position + 1, lines.size());
        long alike = below.stream()
                .filter(line -> line.cells().size() == header.cells().size())
                .count();
        if (position == 0 || below.isEmpty() || !header.isAllNames()) {
            return Header.FIRST;
        }
        if (isPreamble(lines, position)) {
            return new Header(position, true);
        }
        if (2 * alike <= below.size()) {
            return Header.FIRST;
        }
        if (header.is(Line.Trait.AFTER_GAP)) {
            return position <= MAX_LINES_ABOVE_A_GAP ? new Header(position, true) : Header.FIRST;
        }
        return position > MAX_LINES_WITHOUT_A_GAP || header.hasValues()
                ? Header.FIRST
                : withoutGap(lines.subList(0, position), header, below, delimiter);
    }

    /** Whether names over values stand at the position, and nothing above them looks like one of their rows. */
    private static boolean isPreamble(List<Line> lines, int position) {
        List<Line> above = lines.subList(0, position);
        int width = lines.get(position).width();
        return position <= MAX_LINES_OF_A_PREAMBLE
                && headsValues(lines, position)
                && (above.stream().allMatch(line -> line.cells().size() < width)
                        || above.stream().noneMatch(Profile.below(lines, position)::resembles));
    }

    private static boolean headsValues(List<Line> lines, int position) {
        Profile rows = Profile.below(lines, position);
        return rows.contrastsWith(lines.get(position)) && rows.resembles(lines.get(position + 1));
    }

    private static Header withoutGap(List<Line> above, Line header, List<Line> below, char delimiter) {
        boolean lone = above.stream().allMatch(line -> line.filled() == 1 && line.indent() <= header.indent());
        // Words over numbers are a header, if no numbers stand above them too.
        if (2 * below.stream().filter(Line::hasValues).count() > below.size()
                && (lone || above.stream().noneMatch(Line::hasValues))) {
            return new Header(above.size(), true);
        }
        // With all text, only one line is taken for a title. A space after each delimiter looks like prose.
        if (!lone || above.size() > 1 || header.is(Line.Trait.PADDED)) {
            return Header.FIRST;
        }
        // A line as long as the others may be a header that leaves columns unnamed.
        Line first = above.get(0);
        if (first.cells().size() > 1 && first.hasUsualName() && !header.hasUsualName()) {
            return Header.FIRST;
        }
        return new Header(1, first.cells().size() > 1 || (delimiter != ';' && delimiter != '|'));
    }
}
