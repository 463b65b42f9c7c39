package dev.rowan.transfer.workbook;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import dev.rowan.table.Row;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.Set;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLInputFactory2;
import org.jspecify.annotations.Nullable;

/** A cursor over the elements of one part, by their local names. It reads no DTD, and holds little whatever it meets. */
final class Xml implements AutoCloseable {
    /** The parser keeps every name that it has met, and a part has a few dozen. */
    private static final int MAX_NAMES = 2_000;

    /** Between one tag and the next: the longest value, with every character escaped. */
    private static final int MAX_TOKEN_BYTES = 8 * Row.MAX_BYTES;

    private static final int MAX_ATTRIBUTE_CHARS = 1 << 16;

    private final InputStream part;
    private final XMLStreamReader reader;
    private final Set<String> names = new HashSet<>();
    private final StringBuilder text = new StringBuilder();
    private int nameChars;
    private int sinceToken;
    private int depth;

    Xml(InputStream part) throws XMLStreamException {
        this.part = part;
        // A factory of its own, as one that is shared keeps the names of earlier files.
        XMLInputFactory factory = new WstxInputFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
        factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, MAX_ATTRIBUTE_CHARS);
        this.reader = factory.createXMLStreamReader(new FilterInputStream(part) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                if (sinceToken > MAX_TOKEN_BYTES) {
                    throw Row.tooLarge();
                }
                int count = super.read(into, offset, length);
                sinceToken += count;
                return count;
            }
        });
    }

    /** How many elements are open. Taken at an element's start, it stands for that element in {@link #next(int)}. */
    int depth() {
        return depth;
    }

    /** Moves to the next element's start, at any depth, and returns its name; or null at the end of the part. */
    @Nullable
    String next() throws XMLStreamException {
        return next(0);
    }

    /** The same, but null once the element that was opened at a depth has ended. */
    @Nullable
    String next(int within) throws XMLStreamException {
        while (depth >= within && reader.hasNext()) {
            if (advance() == XMLStreamConstants.START_ELEMENT) {
                return reader.getLocalName();
            }
        }
        return null;
    }

    /** Of the element just started, in any namespace. */
    @Nullable
    String attribute(String name) {
        for (int i = 0; i < reader.getAttributeCount(); i++) {
            if (reader.getAttributeLocalName(i).equals(name)) {
                return reader.getAttributeValue(i);
            }
        }
        return null;
    }

    /** Reads the element just started to its end, and returns the text in it. */
    String text() throws XMLStreamException {
        text.setLength(0);
        for (int within = depth; depth >= within; ) {
            int event = advance();
            if (event == XMLStreamConstants.CHARACTERS
                    || event == XMLStreamConstants.CDATA
                    || event == XMLStreamConstants.SPACE) {
                text.append(reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
            }
            if (text.length() > Row.MAX_BYTES) {
                throw Row.tooLarge();
            }
        }
        return text.toString();
    }

    /** The same for a string that may be in runs of several fonts, without the reading aid that Japanese text has. */
    String richText() throws XMLStreamException {
        StringBuilder runs = new StringBuilder();
        int within = depth;
        for (String name; (name = next(within)) != null; ) {
            if (name.equals("t")) {
                runs.append(text());
            } else if (name.equals("rPh")) {
                text();
            }
            if (runs.length() > Row.MAX_BYTES) {
                throw Row.tooLarge();
            }
        }
        return Escapes.decode(runs.toString());
    }

    @Override
    public void close() throws IOException {
        part.close();
    }

    private int advance() throws XMLStreamException {
        int event = reader.next();
        sinceToken = 0;
        if (event == XMLStreamConstants.START_ELEMENT) {
            depth++;
            count(reader.getLocalName());
            count(reader.getPrefix());
            for (int i = 0; i < reader.getAttributeCount(); i++) {
                count(reader.getAttributeLocalName(i));
            }
            for (int i = 0; i < reader.getNamespaceCount(); i++) {
                count(reader.getNamespacePrefix(i));
            }
        } else if (event == XMLStreamConstants.END_ELEMENT) {
            depth--;
        } else if (event == XMLStreamConstants.PROCESSING_INSTRUCTION) {
            count(reader.getPITarget());
        }
        return event;
    }

    private void count(@Nullable String name) throws XMLStreamException {
        if (name != null && name.length() > 1 && names.add(name)) {
            nameChars += name.length();
            if (names.size() > MAX_NAMES || nameChars > Row.MAX_BYTES) {
                throw new XMLStreamException("it has more kinds of element than the format");
            }
        }
    }
}
