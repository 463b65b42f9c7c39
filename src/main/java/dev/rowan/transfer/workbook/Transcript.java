package dev.rowan.transfer.workbook;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Scratch;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Rows;
import org.jspecify.annotations.Nullable;

/** A sheet's rows, kept as they were read, so that its XML is unpacked and parsed once however many passes follow. */
final class Transcript implements AutoCloseable {
    private static final Fields.Kind[] KINDS = Fields.Kind.values();

    /** For each row a long, its line over its length in bytes, and then each cell's kind and text. */
    private final Tape tape;

    private final ByteWriter cells = new ByteWriter();

    Transcript(Scratch scratch) {
        this.tape = new Tape(scratch);
    }

    void add(Fields row) {
        cells.clear();
        for (int position = 0; position < row.count(); position++) {
            Fields.Kind kind = row.kind(position);
            int length = kind == Fields.Kind.ABSENT ? 0 : row.end(position) - row.start(position);
            cells.put((kind == Fields.Kind.ABSENT ? Fields.Kind.BARE : kind).ordinal())
                    .putVarint(length);
            cells.put(row.bytes.array(), length == 0 ? 0 : row.start(position), length);
        }
        tape.end().putLong(row.line << Integer.SIZE | cells.size()).put(cells.array(), 0, cells.size());
    }

    long size() {
        return tape.size();
    }

    void finish() {
        tape.finish();
    }

    /** Every line from one on, up to the last with a value. Those without have no field. */
    Rows from(long firstLine) {
        return new Rows() {
            private final Fields fields = new Fields();
            private long position;
            private long line = firstLine;

            @Override
            public @Nullable Fields next() {
                while (position < tape.size()) {
                    long head = tape.getLong(position);
                    long start = position + Long.BYTES;
                    position = head >>> Integer.SIZE > line ? position : start + (int) head;
                    if (head >>> Integer.SIZE >= line) {
                        fields.clear(line);
                        return head >>> Integer.SIZE == line++ ? read(start, (int) head, fields) : fields;
                    }
                }
                return null;
            }
        };
    }

    private Fields read(long start, int length, Fields fields) {
        tape.copy(start, length, cells.clear());
        ByteReader in = new ByteReader(cells.array(), 0, length);
        while (in.hasMore()) {
            Fields.Kind kind = in.getChoice(KINDS);
            int textStart = fields.bytes.size();
            fields.bytes.put(in.getSized());
            fields.set(fields.count(), kind, textStart);
        }
        return fields;
    }

    @Override
    public void close() {
        tape.close();
    }
}
