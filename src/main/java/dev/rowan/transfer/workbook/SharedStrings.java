package dev.rowan.transfer.workbook;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Scratch;
import java.io.IOException;
import javax.xml.stream.XMLStreamException;

/** The texts that cells refer to by number. A large workbook has millions, so they are kept in scratch files. */
final class SharedStrings implements AutoCloseable {
    private final Tape texts;

    /** Where each text starts, and then where the last one ends. */
    private final Tape offsets;

    private long count;

    SharedStrings(Scratch scratch) {
        this.texts = new Tape(scratch);
        this.offsets = new Tape(scratch);
    }

    void load(Archive archive, String part) throws IOException, XMLStreamException {
        try (Xml xml = new Xml(archive.open(part))) {
            offsets.end().putLong(0);
            for (String element; (element = xml.next()) != null; ) {
                if (element.equals("si")) {
                    Cells.appendText(xml.richText(), texts.end());
                    offsets.end().putLong(texts.size());
                    count++;
                }
            }
        }
        texts.finish();
        offsets.finish();
    }

    void copy(long index, ByteWriter out) throws XMLStreamException {
        if (index < 0 || index >= count) {
            throw new XMLStreamException("a cell refers to text " + index + ", and there are " + count);
        }
        long start = offsets.getLong(index * Long.BYTES);
        texts.copy(start, (int) (offsets.getLong((index + 1) * Long.BYTES) - start), out);
    }

    @Override
    public void close() {
        try (texts) {
            offsets.close();
        }
    }
}
