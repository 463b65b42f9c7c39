package dev.rowan.transfer.csv;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Records;
import java.io.Reader;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The records of a delimited file. Empty rows are passed over. */
public final class CsvRecords implements Records {
    private final CsvLayout layout;
    private final Iterator<Fields> lines;
    private final List<String> names;
    private final int namedWidth;

    public CsvRecords(Reader text, CsvLayout layout) {
        this.layout = layout;
        this.lines = CsvLines.of(text, layout.delimiter(), layout.padded(), layout.headerLine());
        this.names = layout.names();
        int width = names.size();
        while (width > 0 && names.get(width - 1).isEmpty()) {
            width--;
        }
        this.namedWidth = width;
    }

    @Override
    public @Nullable Fields next() {
        while (lines.hasNext()) {
            Fields fields = lines.next();
            int width = fields.count();
            while (width > 0
                    && fields.isBlank(width - 1)
                    && (width > names.size() || fields.kind(width - 1) == Fields.Kind.BARE)) {
                width--;
            }
            if (width == 0) {
                continue;
            }
            if (width > names.size() || fields.count() < namedWidth) {
                throw new Refusal(
                                Code.INVALID_FILE,
                                "this line has " + fields.count() + (fields.count() == 1 ? " field" : " fields")
                                        + ", and the header on line "
                                        + layout.headerLine() + " has " + namedWidth
                                        + ". Put quotes around a value that holds "
                                        + CsvLayout.describe(layout.delimiter())
                                        + ", or name another delimiter with delimiter=")
                        .atLine(fields.line);
            }
            return fields;
        }
        return null;
    }

    @Override
    public List<String> names() {
        return names;
    }

    @Override
    public long headerLine() {
        return layout.headerLine();
    }
}
