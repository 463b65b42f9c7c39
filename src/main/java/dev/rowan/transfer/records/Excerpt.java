package dev.rowan.transfer.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.transfer.ImportOptions;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows that the sender wants: without the first and last that are to be left out, and with the nulls marked. */
public final class Excerpt {
    /** Starts a pass over every row. */
    public interface Whole {
        Rows open() throws IOException;
    }

    private final ImportOptions.Region region;
    private final List<byte[]> nulls;

    /** How many rows there are above the footer. */
    private final long limit;

    /** Reads the file once if it has a footer, so that no pass has to hold rows back or make sense of the footer. */
    public Excerpt(Whole whole, ImportContext context) throws IOException {
        this.region = context.region();
        this.nulls = context.marks().nulls().stream()
                .map(marker -> marker.getBytes(UTF_8))
                .toList();
        long skipLast = region.skipLast() == null ? 0 : region.skipLast();
        long rows = skipLast == 0 ? Long.MAX_VALUE : whole.open().count();
        this.limit = Math.max(0, rows - skipLast);
        if (region.skipFirst() > 0) {
            context.notes().add("left out the first " + Notes.count(region.skipFirst(), "row"));
        }
        if (skipLast > 0) {
            context.notes().add("left out the last " + (rows - limit) + " of " + Notes.count(rows, "row"));
        }
    }

    public Rows of(Rows all) {
        if (region.skipFirst() == 0 && limit == Long.MAX_VALUE && nulls.isEmpty()) {
            return all;
        }
        return new Rows() {
            private long read;

            @Override
            public @Nullable Fields next() throws IOException {
                for (Fields fields; read < limit && (fields = all.next()) != null; ) {
                    if (read++ >= region.skipFirst()) {
                        return markNulls(fields);
                    }
                }
                return null;
            }
        };
    }

    private Fields markNulls(Fields fields) {
        for (int position = 0; !nulls.isEmpty() && position < fields.count(); position++) {
            Fields.Kind kind = fields.kind(position);
            if (kind != Fields.Kind.ABSENT && kind != Fields.Kind.NESTED && isNull(fields, position)) {
                fields.setKind(position, kind == Fields.Kind.QUOTED ? Fields.Kind.QUOTED_NULL : Fields.Kind.NULL);
            }
        }
        return fields;
    }

    private boolean isNull(Fields fields, int position) {
        byte[] bytes = fields.bytes.array();
        int start = fields.start(position);
        int end = fields.end(position);
        while (start < end && bytes[start] == ' ') {
            start++;
        }
        while (start < end && bytes[end - 1] == ' ') {
            end--;
        }
        for (byte[] marker : nulls) {
            if (Arrays.equals(marker, 0, marker.length, bytes, start, end)) {
                return true;
            }
        }
        return false;
    }
}
