package dev.rowan.transfer.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Type;
import dev.rowan.transfer.ValueText;
import java.util.regex.Pattern;

/** Writes rows as CSV or TSV, straight from their bytes. Null is an empty field, and empty text is {@code ""}. */
public final class RowCsv {
    /** Any other name is quoted, so that the header cannot be taken for the start of another format. */
    private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}\\p{N}_ .-]+");

    private final int[] columns;
    private final char delimiter;
    private final boolean raw;

    public RowCsv(int[] columns, char delimiter, boolean raw) {
        this.columns = columns;
        this.delimiter = delimiter;
        this.raw = raw;
    }

    public void writeHeader(Schema schema, ByteWriter out) {
        for (int i = 0; i < columns.length; i++) {
            String name = schema.column(columns[i]).name();
            byte[] text = name.getBytes(UTF_8);
            boolean guard = !raw && Formulas.needsGuard(text, 0, text.length);
            field(text, 0, text.length, guard, !PLAIN_NAME.matcher(name).matches(), i == 0 ? out : out.put(delimiter));
        }
        out.put('\r').put('\n');
    }

    public void write(Row row, ByteWriter out) {
        for (int i = 0; i < columns.length; i++) {
            int column = columns[i];
            if (i > 0) {
                out.put(delimiter);
            }
            if (row.isNull(column)) {
                continue;
            }
            if (row.type(column).isText()) {
                int from = row.offset(column);
                int end = from + row.length(column);
                boolean guard =
                        !raw && row.type(column) == Type.TEXT && Formulas.needsGuard(row.array(column), from, end);
                field(row.array(column), from, end, guard, false, out);
            } else {
                ValueText.plain(row, column, out);
            }
        }
        out.put('\r').put('\n');
    }

    private static void field(byte[] text, int from, int end, boolean guard, boolean alwaysQuote, ByteWriter out) {
        if (!guard && !alwaysQuote && !needsQuotes(text, from, end)) {
            out.put(text, from, end - from);
            return;
        }
        out.put('"');
        if (guard) {
            out.put('\'');
        }
        int plain = from;
        for (int at = from; at < end; at++) {
            if (text[at] == '"') {
                out.put(text, plain, at + 1 - plain);
                plain = at;
            }
        }
        out.put(text, plain, end - plain).put('"');
    }

    /** Every usual delimiter counts, as a spreadsheet splits by the one of its own locale. */
    private static boolean needsQuotes(byte[] text, int from, int end) {
        for (int at = from; at < end; at++) {
            int next = text[at] & 0xFF;
            if (next < ' ' || next == '"' || next == ',' || next == ';' || next == '|') {
                return true;
            }
        }
        return from == end || text[from] == ' ' || text[end - 1] == ' ';
    }
}
