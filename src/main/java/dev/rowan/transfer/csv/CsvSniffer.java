package dev.rowan.transfer.csv;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Format;
import dev.rowan.transfer.ImportOptions;
import dev.rowan.transfer.grid.Line;
import dev.rowan.transfer.grid.Sample;
import dev.rowan.transfer.records.Advice;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Syntax;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a delimited file's delimiter, from its first lines. */
final class CsvSniffer {
    /** In order of preference, as a file with both semicolons and commas has the commas in its numbers and names. */
    private static final String DELIMITERS = "\t;,|";

    /** Too common inside values to be tried unasked. */
    private static final String RARE_DELIMITERS = " :~^";

    private static final Pattern SEP_LINE = Pattern.compile("(?i)\"?sep=([^\r\n\"])\"?[,;\t]*(?=[\r\n])");
    private static final Pattern ESCAPE = Pattern.compile("\\\\([tnr\\\\N])?");

    private final String text;
    private final List<String> rawLines;
    private final long linesAbove;
    private final ImportContext context;
    private final boolean hasSepLine;
    private final String delimiters;

    /** The text starts below so many lines of its file. */
    CsvSniffer(String text, long linesAbove, ImportContext context) {
        ImportOptions options = context.options();
        Matcher sepLine = SEP_LINE.matcher(text);
        this.text = text;
        this.rawLines = text.lines().toList();
        this.linesAbove = linesAbove;
        this.context = context;
        this.hasSepLine = linesAbove == 0 && sepLine.lookingAt();
        if (options.delimiter() != null) {
            this.delimiters = options.delimiter().toString();
        } else {
            this.delimiters = options.format() == Format.TSV ? "\t" : hasSepLine ? sepLine.group(1) : DELIMITERS;
        }
    }

    boolean hasSepLine() {
        return hasSepLine;
    }

    /** The lines, split by the delimiter that makes the best table of them. */
    Sample sample() {
        Sample best = split(delimiters.charAt(0));
        for (char delimiter : delimiters.substring(1).toCharArray()) {
            Sample next = split(delimiter);
            // Where nothing speaks for any delimiter, the file is taken for plain CSV.
            best = next.score() > best.score() || (best.score() == 0 && delimiter == ',') ? next : best;
        }
        if (delimiters.length() > 1) {
            judgeDelimiter(best);
        }
        if (!context.marks().backslashes() && hasOnlyEscapes()) {
            context.notes()
                    .add(
                            "backslashes were stored as they are; if \\t, \\n and \\\\ are escapes, pass escape=backslash");
        }
        return best;
    }

    private void judgeDelimiter(Sample best) {
        char delimiter = best.syntax().delimiter();
        if (!best.isSure()) {
            throw new Refusal(
                            Code.AMBIGUOUS,
                            "this line could be a title above columns that are split by "
                                    + best.syntax().describeDelimiter()
                                    + ", or the name of the only column; pass delimiter="
                                    + (delimiter == ';' ? "semicolon" : "pipe")
                                    + " for the first, or delimiter=comma for the second")
                    .atLine(best.first().number());
        }
        if (delimiter != ',') {
            context.notes().add("the delimiter is " + best.syntax().describeDelimiter());
        } else if (best.score() == 0) {
            RARE_DELIMITERS
                    .chars()
                    .filter(rare -> split((char) rare).isPlainlyTable())
                    .findFirst()
                    .ifPresent(rare -> context.notes()
                            .add("each line was read as one value; to split them, pass "
                                    + Advice.of("delimiter", rare == ' ' ? "space" : Character.toString(rare))));
        }
    }

    /** Paths and patterns soon show a backslash that is no escape. */
    private boolean hasOnlyEscapes() {
        boolean found = false;
        for (Matcher escape = ESCAPE.matcher(text); escape.find(); ) {
            if (escape.group(1) == null) {
                return false;
            }
            found |= !escape.group(1).equals("N");
        }
        return found;
    }

    private Sample split(char delimiter) {
        Long header = context.region().header();
        CsvLines records = new CsvLines(
                new StringReader(text),
                Dialect.forSniffing(delimiter, context.marks()),
                linesAbove,
                header != null && header > 0);
        List<Line> lines = new ArrayList<>();
        boolean gap = false;
        for (Fields fields; lines.size() < Line.SAMPLE && (fields = next(records)) != null; ) {
            Fields record = fields;
            List<String> cells = IntStream.range(0, fields.count())
                    .mapToObj(i -> cell(record, i))
                    .toList();
            boolean empty = cells.stream().allMatch(String::isEmpty);
            if (!empty && !(hasSepLine && fields.line == 1)) {
                lines.add(new Line(fields.line, cells, traits(fields, gap, delimiter)));
            }
            gap = empty;
        }
        return new Sample(lines, Syntax.delimitedBy(delimiter), context);
    }

    /** The text ends anywhere, and a wrong delimiter misreads quotes. A real fault is met again later. */
    private static @Nullable Fields next(CsvLines records) {
        try {
            return records.next();
        } catch (Misquoted | Refusal e) {
            return null;
        }
    }

    private String cell(Fields fields, int position) {
        boolean guarded = !context.options().raw()
                && Formulas.isGuarded(fields.bytes.array(), fields.start(position), fields.end(position));
        String cell = fields.text(position).substring(guarded ? 1 : 0);
        return fields.kind(position) == Fields.Kind.BARE ? cell.strip() : cell;
    }

    private Set<Line.Trait> traits(Fields fields, boolean afterGap, char delimiter) {
        Set<Line.Trait> traits = EnumSet.noneOf(Line.Trait.class);
        if (afterGap) {
            traits.add(Line.Trait.AFTER_GAP);
        }
        String unquoted = rawLines.get((int) (fields.line - linesAbove - 1)).replaceAll("\"[^\"]*\"", "x");
        if (unquoted.contains(delimiter + " ")) {
            traits.add(Line.Trait.SPACED);
        }
        if (isPadded(unquoted, delimiter)) {
            traits.add(Line.Trait.PADDED);
        }
        if (fields.kind(0) == Fields.Kind.QUOTED) {
            traits.add(Line.Trait.STARTS_QUOTED);
        }
        if (IntStream.range(0, fields.count()).allMatch(i -> fields.kind(i) == Fields.Kind.QUOTED)) {
            traits.add(Line.Trait.QUOTED);
        }
        return traits;
    }

    private static boolean isPadded(String bare, char delimiter) {
        int[] places = IntStream.range(0, bare.length() - 1)
                .filter(at -> bare.charAt(at) == delimiter)
                .toArray();
        return places.length > 0
                && Arrays.stream(places)
                        .allMatch(at -> bare.charAt(at + 1) == ' ' || (at > 0 && bare.charAt(at - 1) == ' '));
    }
}
