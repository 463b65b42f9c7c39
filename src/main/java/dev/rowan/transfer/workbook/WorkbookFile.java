package dev.rowan.transfer.workbook;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.disk.DiskException;
import dev.rowan.disk.Scratch;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Spool;
import dev.rowan.transfer.grid.Sheet;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Input;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** One sheet of an uploaded workbook. */
public final class WorkbookFile implements Input {
    private static final byte[] ZIP_START = {'P', 'K', 3, 4};

    private final ImportContext context;
    private final Transcript transcript;
    private final Sheet sheet;

    /** Neither its parts nor its cells may unpack to more than so many bytes. */
    public WorkbookFile(Spool file, Scratch scratch, long maxBytes, ImportContext context) throws IOException {
        this.context = context;
        this.transcript = new Transcript(scratch);
        try {
            SheetRows.Merge merge = transcribe(file, scratch, maxBytes);
            this.sheet = new Sheet(transcript::from, context);
            if (merge != null && merge.firstLine() >= sheet.firstRow()) {
                context.notes()
                        .add("cells are merged over several rows, as in " + merge.range()
                                + "; only the first of those rows has the value");
            }
        } catch (IOException | RuntimeException e) {
            transcript.close();
            throw e;
        }
    }

    public static boolean looksLike(Spool file) {
        return Arrays.equals(file.read(0, ZIP_START.length), ZIP_START);
    }

    @Override
    public <T> T read(Pass<T> pass) throws IOException {
        return sheet.read(pass);
    }

    @Override
    public void close() {
        transcript.close();
    }

    private SheetRows.@Nullable Merge transcribe(Spool file, Scratch scratch, long maxBytes) {
        try (Archive archive = new Archive(file, maxBytes);
                SharedStrings strings = new SharedStrings(scratch)) {
            Book book = new Book(archive);
            String name = book.choose(context.region().sheet());
            if (context.region().sheet() == null && book.hasSeveralSheets()) {
                context.notes().add("read the sheet " + Refusal.quote(name) + ", the only one with cells");
            }
            String stringsPart = book.part("sharedStrings");
            if (stringsPart != null) {
                strings.load(archive, stringsPart);
            }
            String stylesPart = book.part("styles");
            List<NumberFormat> styles = stylesPart == null ? List.of() : NumberFormat.ofStyles(archive, stylesPart);
            try (Xml xml = new Xml(archive.open(book.partOf(name)))) {
                SheetRows rows = new SheetRows(xml, new Cells(strings, styles, book.countsFrom1904()));
                for (Fields row; (row = rows.next()) != null; ) {
                    transcript.add(row);
                    if (transcript.size() > maxBytes) {
                        throw Archive.tooLarge(maxBytes);
                    }
                }
                transcript.finish();
                return rows.lowestMerge();
            }
        } catch (IOException | XMLStreamException | IllegalArgumentException e) {
            throw damaged(e);
        }
    }

    /** The libraries wrap what is thrown under them, and a failing disk is not the file's fault. */
    private static RuntimeException damaged(Exception e) {
        Throwable cause = e;
        while (cause.getCause() != null && !(cause instanceof DiskException)) {
            cause = cause.getCause();
        }
        if (cause instanceof Refusal || cause instanceof DiskException) {
            return (RuntimeException) cause;
        }
        String reason = requireNonNullElse(cause.getMessage(), "it ends too soon")
                .lines()
                .findFirst()
                .orElse("");
        return new Refusal(
                Code.INVALID_FILE,
                "the file is an Excel workbook or a zip archive that is damaged or cut short ("
                        + reason.substring(0, Math.min(reason.length(), 200))
                        + "); with curl, send it with --data-binary, not -d");
    }
}
