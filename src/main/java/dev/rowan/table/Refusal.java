package dev.rowan.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import org.jspecify.annotations.Nullable;

/** A request that cannot be carried out, and why, in words for its sender. It is an answer, so it has no stack trace. */
public final class Refusal extends RuntimeException {
    public static final long NOWHERE = -1;
    private static final int MAX_QUOTED_CHARS = 80;

    private final Code code;
    private final String detail;
    private final @Nullable String column;
    private final long index;
    private final long line;

    public Refusal(Code code, String detail) {
        this(code, detail, null, NOWHERE, NOWHERE);
    }

    private Refusal(Code code, String detail, @Nullable String column, long index, long line) {
        super(detail, null, false, false);
        this.code = code;
        this.detail = detail;
        this.column = column;
        this.index = index;
        this.line = line;
    }

    /** A user's text as part of a detail: in quotes, and cut if it is long. */
    public static String quote(String text) {
        return text.codePointCount(0, text.length()) <= MAX_QUOTED_CHARS
                ? "'" + text + "'"
                : "'" + text.substring(0, text.offsetByCodePoints(0, MAX_QUOTED_CHARS)) + "…'";
    }

    public Refusal inColumn(String name) {
        return new Refusal(code, detail, name, index, line);
    }

    /** At a position in an array or batch, from 0. */
    public Refusal atIndex(long position) {
        return new Refusal(code, detail, column, position, line);
    }

    /** At a line of a file, from 1. */
    public Refusal atLine(long number) {
        return new Refusal(code, detail, column, index, number);
    }

    /** With one more clause, such as a way out. */
    public Refusal and(String clause) {
        return new Refusal(code, detail + "; " + clause, column, index, line);
    }

    /** The same fault, where it means something else: a bad value in a URL is a bad parameter. */
    public Refusal as(Code other) {
        return new Refusal(other, detail, column, index, line);
    }

    /** The same fault, as that of a request's parameter. */
    public Refusal about(String parameter) {
        return new Refusal(Code.BAD_PARAMETER, "in " + quote(parameter) + ": " + detail, column, index, line);
    }

    public Code code() {
        return code;
    }

    public String detail() {
        return detail;
    }

    public @Nullable String column() {
        return column;
    }

    public long index() {
        return index;
    }

    public long line() {
        return line;
    }

    public void encode(ByteWriter out) {
        out.put(code.ordinal()).putText(detail).putOptional(column == null ? null : column.getBytes(UTF_8));
        out.putVarint(index + 1).putVarint(line + 1);
    }

    public static Refusal decode(ByteReader in) {
        Code code = in.getChoice(Code.values());
        String detail = in.getText();
        byte[] column = in.getOptional();
        return new Refusal(
                code,
                detail,
                column == null ? null : new String(column, UTF_8),
                in.getVarint() - 1,
                in.getVarint() - 1);
    }
}
