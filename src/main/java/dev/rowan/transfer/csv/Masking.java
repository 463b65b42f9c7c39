package dev.rowan.transfer.csv;

import dev.rowan.table.Row;
import java.io.IOException;
import java.io.Reader;

/**
 * Turns a dialect into plain CSV for FastCSV, line for line. A character that is data, though it looks like syntax, is
 * masked as a lone low surrogate, which no decoder gives; {@link #unmask} restores it once the fields are split.
 */
final class Masking extends Reader {
    /** Starts a comment line. */
    static final char COMMENT = '\uDFFD';

    /** The quote of a dialect without quotes. */
    static final char NO_QUOTE = '\uDFFE';

    /** Plus an ASCII character. */
    private static final char MASK = '\uDC00';

    private static final char MASKED_DELIMITER = MASK + 0x80;
    private static final String ESCAPES = "tnr0bfv\\\"'\n\r";
    private static final String ESCAPED = "\t\n\r\0\b\f\u000B\\\"'\n\r";
    private static final int MAX_LINE_CHARS = 4 * Row.MAX_BYTES;

    private final Reader text;
    private final Dialect dialect;
    private final char quote;
    private final char[] block = new char[8192];
    private final StringBuilder line = new StringBuilder();
    private final StringBuilder out = new StringBuilder();
    private int blockStart;
    private int blockEnd;
    private int given;
    private boolean quoted;
    private boolean fieldStart = true;
    private boolean mayBeComment;

    /** Escaped line ends in this record, each made up for by an empty comment so that lines keep their numbers. */
    private int hiddenLines;

    /** A line that the sender has named as the header is never a comment. */
    Masking(Reader text, Dialect dialect, boolean startsWithHeader) {
        this.text = text;
        this.dialect = dialect;
        this.quote = dialect.quoteCharacter();
        this.mayBeComment = !startsWithHeader;
    }

    /** Restores a field in place. Returns whether anything in it was masked. */
    static boolean unmask(char[] field, int from, int end, char delimiter) {
        boolean masked = false;
        for (int at = from; at < end; at++) {
            if (Character.isHighSurrogate(field[at])) {
                at++;
            } else if (field[at] >= MASK && field[at] <= MASKED_DELIMITER) {
                field[at] = field[at] == MASKED_DELIMITER ? delimiter : (char) (field[at] - MASK);
                masked = true;
            }
        }
        return masked;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        if (given == out.length()) {
            out.setLength(0);
            given = 0;
            if (!readLine()) {
                return -1;
            }
            maskLine();
        }
        int count = Math.min(length, out.length() - given);
        out.getChars(given, given + count, into, offset);
        given += count;
        return count;
    }

    @Override
    public void close() throws IOException {
        text.close();
    }

    /** With its line end. */
    private boolean readLine() throws IOException {
        line.setLength(0);
        for (char last = 0; last != '\n' && hasMore() && (last != '\r' || block[blockStart] == '\n'); ) {
            last = block[blockStart++];
            if (line.append(last).length() > MAX_LINE_CHARS) {
                throw Row.tooLarge();
            }
        }
        return !line.isEmpty();
    }

    private boolean hasMore() throws IOException {
        if (blockStart == blockEnd) {
            blockStart = 0;
            blockEnd = Math.max(0, text.read(block));
        }
        return blockStart < blockEnd;
    }

    private void maskLine() {
        String comment = dialect.comment();
        if (mayBeComment
                && comment != null
                && line.length() >= comment.length()
                && comment.contentEquals(line.subSequence(0, comment.length()))) {
            out.append(COMMENT).append('\n');
            return;
        }
        for (int at = 0; at < line.length(); ) {
            int escaped = escapeAt(at);
            at = escaped > at ? escaped : quoted ? insideQuotes(at) : outsideQuotes(at);
        }
        mayBeComment = fieldStart && !quoted;
        for (; mayBeComment && hiddenLines > 0; hiddenLines--) {
            out.append(COMMENT).append('\n');
        }
    }

    /** This and the next two each put out what stands at a position, and return the position after it. */
    private int escapeAt(int at) {
        if (!dialect.backslashes() || line.charAt(at) != '\\' || at + 1 == line.length()) {
            return at;
        }
        char next = line.charAt(at + 1);
        int known = ESCAPES.indexOf(next);
        if (known < 0 && next != dialect.delimiter()) {
            return at;
        }
        out.append(known < 0 ? MASKED_DELIMITER : (char) (MASK + ESCAPED.charAt(known)));
        fieldStart = false;
        hiddenLines += next == '\n' || (next == '\r' && at + 2 == line.length()) ? 1 : 0;
        return at + 2;
    }

    private int insideQuotes(int at) {
        out.append(line.charAt(at));
        if (line.charAt(at) != quote) {
            return at + 1;
        }
        if (isQuote(at + 1)) {
            out.append(quote);
            return at + 2;
        }
        quoted = false;
        return dialect.loose() ? afterSpaces(at + 1) : at + 1;
    }

    private int outsideQuotes(int at) {
        int opening = fieldStart && (dialect.loose() || dialect.padded()) ? afterSpaces(at) : at;
        if (fieldStart && isQuote(opening)) {
            quoted = !dialect.loose() || !isPartOfValue(opening);
            fieldStart = false;
            out.append(quoted ? quote : (char) (MASK + quote));
            return opening + 1;
        }
        fieldStart = endsField(at);
        out.append(line.charAt(at));
        return at + 1;
    }

    /** As in {@code "Old" mill}: the quotes pair up within the field, and more follows them. */
    private boolean isPartOfValue(int opening) {
        int end = opening + 1;
        int quotes = 1;
        for (; !endsField(end); end++) {
            quotes += isQuote(end) ? 1 : 0;
            if (line.charAt(end) == '\\') {
                return false;
            }
        }
        while (line.charAt(end - 1) == ' ') {
            end--;
        }
        return quotes % 2 == 0 && !isQuote(end - 1);
    }

    private int afterSpaces(int from) {
        int at = from;
        while (!endsField(at) && line.charAt(at) == ' ') {
            at++;
        }
        return at;
    }

    private boolean endsField(int at) {
        char next = at < line.length() ? line.charAt(at) : '\n';
        return next == dialect.delimiter() || next == '\n' || next == '\r';
    }

    private boolean isQuote(int at) {
        return at < line.length() && line.charAt(at) == quote;
    }
}
