package dev.rowan.transfer.csv;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.transfer.ImportOptions;
import dev.rowan.transfer.grid.Grid;
import dev.rowan.transfer.grid.Heading;
import dev.rowan.transfer.grid.Line;
import dev.rowan.transfer.grid.Sample;
import dev.rowan.transfer.infer.Text;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Input;
import dev.rowan.transfer.records.Rows;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A delimited file. It is read by RFC 4180 first, which is fastest, and more loosely only if that fails. */
public final class CsvFile implements Input {
    private static final Pattern LINE_END = Pattern.compile("\r\r\n|\r\n|\r|\n");

    private final Text text;
    private final ImportContext context;
    private final Heading heading;
    private final Grid grid;
    private final String lineEnd;

    /** The header, or the first row if there is none. */
    private final long firstLine;

    private Dialect dialect;

    public CsvFile(Text text, ImportContext context) throws IOException {
        this.text = text;
        this.context = context;
        Long header = context.region().header();
        long linesAbove = header == null ? 0 : Math.max(0, header - 1);
        String start = text.sample(linesAbove);
        Matcher firstEnd = LINE_END.matcher(start);
        this.lineEnd = firstEnd.find() ? firstEnd.group() : "";
        CsvSniffer sniffer = new CsvSniffer(start, linesAbove, context);
        Sample sample = sniffer.sample();
        this.dialect = Dialect.forSniffing(sample.syntax().delimiter(), context.marks());
        if (sample.isEmpty()) {
            requireReadable(linesAbove);
        } else if (header == null && lineEnd.isEmpty()) {
            requireFewCells(sample.header());
        }
        this.heading = sample.settle();
        // An empty line above the first value of a single column is a null.
        this.firstLine = heading.line() == 0 && heading.width() == 1 && !sniffer.hasSepLine()
                ? 1
                : sample.header().number();
        this.dialect = dialect.strict(sample.header().is(Line.Trait.PADDED));
        this.grid = new Grid(heading, emptyLines(), this::everyLine);
    }

    @Override
    public <T> T read(Pass<T> pass) throws IOException {
        Dialect tried = dialect;
        try {
            return pass.run(grid.records(lines(tried)));
        } catch (Misquoted fault) {
            if (tried.loose() || firstFault(tried.loosened(), fault.line) <= fault.line) {
                throw explain(fault);
            }
            context.notes()
                    .add(
                            "line " + fault.line
                                    + " has quotes beside other characters of a field; those inside a value were kept, and those around one removed");
            dialect = tried.loosened();
            return read(pass);
        }
    }

    private Rows lines(Dialect as) throws IOException {
        boolean unsure = context.marks().quote() == null && heading.width() > 1;
        return new QuoteWatch(split(as), as, heading.width(), unsure ? lineEnd : "", context.notes());
    }

    /** The lines below the header. */
    private CsvLines split(Dialect as) throws IOException {
        CsvLines lines = new CsvLines(text.open(firstLine - 1), as, firstLine - 1, heading.line() > 0);
        if (heading.line() > 0) {
            lines.next();
        }
        return lines;
    }

    /** For counting. A footer is free text, so from a fault on each line counts as one. */
    private Rows everyLine() {
        return new Rows() {
            private @Nullable Rows lines;

            @Override
            public @Nullable Fields next() throws IOException {
                try {
                    lines = lines == null ? lines(dialect.loosened()) : lines;
                    return lines.next();
                } catch (Misquoted fault) {
                    lines = new CsvLines(text.open(fault.line - 1), dialect.withoutQuotes(), fault.line - 1, false);
                    return lines.next();
                }
            }
        };
    }

    /** Names only a dialect that reads the whole file. */
    private Refusal explain(Misquoted fault) throws IOException {
        if (!dialect.backslashes() && readsWhole(dialect.withBackslashes()) && hasEscapedQuote(fault.line)) {
            return fault.refusal().and("if \\\" stands for a quote, pass escape=backslash");
        }
        Refusal refusal =
                fault.refusal().and("a quote that is part of a value is written twice, with quotes around the value");
        return dialect.quote() != ImportOptions.Quote.NONE && readsWhole(dialect.withoutQuotes())
                ? refusal.and("if all quotes in this file are part of their values, pass quote=none")
                : refusal;
    }

    private boolean readsWhole(Dialect as) throws IOException {
        return firstFault(as, 0) == Long.MAX_VALUE;
    }

    /** The first line, from one on, that a dialect cannot split into the header's fields, or the greatest long. */
    private long firstFault(Dialect as, long from) throws IOException {
        try {
            CsvLines lines = split(as);
            for (Fields fields; (fields = lines.next()) != null; ) {
                boolean torn = as.loose()
                        && fields.count() < heading.width()
                        && lines.quotedFields() > 0
                        && QuoteWatch.spansLines(fields);
                if (fields.line >= from && (fields.width() > heading.width() || torn)) {
                    return fields.line;
                }
            }
            return Long.MAX_VALUE;
        } catch (Misquoted fault) {
            return fault.line;
        } catch (Refusal refusal) {
            return refusal.line();
        }
    }

    private boolean hasEscapedQuote(long line) throws IOException {
        return text.sample(line - 1).contains("\\" + dialect.quoteCharacter());
    }

    private Grid.EmptyLines emptyLines() {
        return switch (lineEnd) {
            case "\r\n" -> Grid.EmptyLines.ROWS;
            case "\r\r\n" -> Grid.EmptyLines.SPACING;
            default -> Grid.EmptyLines.ROWS_BUT_THE_LAST;
        };
    }

    /** Reads a file again that gave no line, for the reason if there is one. */
    private void requireReadable(long linesAbove) throws IOException {
        try {
            new CsvLines(text.open(linesAbove), dialect, linesAbove, false).count();
        } catch (Misquoted fault) {
            throw fault.refusal().and("if all quotes in this file are part of their values, pass quote=none");
        }
    }

    /** With -d, curl joins all lines into one, which would pass for a header without rows. */
    private void requireFewCells(Line only) {
        Schema table = context.table();
        if (table == null || only.cells().size() > table.columns().size()) {
            throw new Refusal(
                            Code.INVALID_FILE,
                            "the file is one line, with no rows below it. If it has lost its line ends, send it with curl --data-binary @FILE, not -d")
                    .atLine(1);
        }
    }
}
