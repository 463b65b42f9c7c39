package dev.rowan.transfer.infer;

import dev.rowan.transfer.Spool;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;

/** A file as characters. Reading throws a {@link CharacterCodingException} at a byte that does not belong. */
public record Text(Spool file, Charset charset) {
    private static final int SAMPLE_CHARS = 256 * 1024;
    private static final int BLOCK_BYTES = 1 << 16;

    /** What follows any byte-order mark and so many lines. */
    public Reader open(long linesAbove) throws IOException {
        BufferedReader text = new BufferedReader(
                new InputStreamReader(new BufferedInputStream(file.open(), BLOCK_BYTES), charset.newDecoder()));
        skip(text, Encodings.BYTE_ORDER_MARK);
        for (long lines = 0; lines < linesAbove; ) {
            int next = text.read();
            if (next == '\r') {
                skip(text, '\n');
            }
            lines += next < 0 ? linesAbove : next == '\n' || next == '\r' ? 1 : 0;
        }
        return text;
    }

    /** The start of what {@link #open} gives, in whole lines unless the first is too long. */
    public String sample(long linesAbove) throws IOException {
        Reader text = open(linesAbove);
        StringBuilder sample = new StringBuilder();
        char[] block = new char[8192];
        for (int count; (count = text.read(block)) > 0; ) {
            if (sample.append(block, 0, count).length() > SAMPLE_CHARS) {
                int end = Math.max(sample.lastIndexOf("\n"), sample.lastIndexOf("\r")) + 1;
                return end > 0 ? sample.substring(0, end) : sample.toString();
            }
        }
        return sample.toString();
    }

    private static void skip(Reader text, char optional) throws IOException {
        text.mark(1);
        if (text.read() != optional) {
            text.reset();
        }
    }
}
