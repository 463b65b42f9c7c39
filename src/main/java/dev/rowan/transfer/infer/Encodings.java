package dev.rowan.transfer.infer;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Spool;
import dev.rowan.transfer.Utf8;
import dev.rowan.transfer.records.Notes;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Works out how text is encoded: from its mark, or else from every byte of it. */
public final class Encodings {
    static final char BYTE_ORDER_MARK = '\uFEFF';

    private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
    private static final Charset UTF_32BE = Charset.forName("UTF-32BE");
    private static final int BLOCK_BYTES = 1 << 16;
    private static final int LONGEST_SEQUENCE = 4;

    private Encodings() {}

    /** A request's body as UTF-8 without a mark. JSON is UTF-8 or, from Windows shells, UTF-16. */
    public static byte[] jsonToUtf8(byte[] body) {
        Charset marked = fromStart(body);
        if (marked == null && Utf8.skipValid(body, 0, body.length) == body.length) {
            return body;
        }
        Charset charset = marked == null ? UTF_8 : marked;
        try {
            CharBuffer text = charset.newDecoder().decode(ByteBuffer.wrap(body));
            ByteBuffer utf8 = UTF_8.encode(text.position(text.length() > 0 && text.get(0) == BYTE_ORDER_MARK ? 1 : 0));
            byte[] bytes = new byte[utf8.remaining()];
            utf8.get(bytes);
            return bytes;
        } catch (CharacterCodingException e) {
            throw new Refusal(Code.MALFORMED, "the body is not valid " + charset + "; send JSON as UTF-8 or UTF-16");
        }
    }

    public static Charset detect(Spool file, Notes notes) {
        Charset marked = fromStart(file.read(0, LONGEST_SEQUENCE));
        if (marked != null) {
            return marked;
        }
        Tally tally = Tally.of(file);
        if (tally.strayBytes == 0) {
            return UTF_8;
        }
        if (tally.sequences == 0 && !tally.pages.isOtherScript()) {
            return tally.pages.choose(notes);
        }
        String doubt =
                tally.sequences > 0 ? "though other parts of the file are" : "and does not look like Windows-1252";
        Refusal refusal =
                new Refusal(Code.AMBIGUOUS, "this line is not UTF-8, " + doubt).atLine(firstBadLine(file, UTF_8));
        // In other encodings, valid sequences are accidents, and so they are few.
        throw tally.sequences > tally.strayBytes
                ? refusal.and("type " + tally.pages.example() + " again, and save the file as UTF-8")
                : withCandidates(refusal, file, tally.pages);
    }

    public static Refusal undecodable(Spool file, Charset charset) {
        Refusal refusal =
                new Refusal(Code.INVALID_FILE, "this line is not valid " + charset).atLine(firstBadLine(file, charset));
        Tally tally = Tally.of(file);
        if (fromStart(file.read(0, LONGEST_SEQUENCE)) != null) {
            return refusal.and("save the file again as UTF-8");
        }
        return tally.strayBytes == 0
                ? refusal.and("the file is valid UTF-8, so pass encoding=utf-8")
                : withCandidates(refusal, file, tally.pages);
    }

    /** Names the encodings in which all of the file is text, each with a word as it would read. */
    private static Refusal withCandidates(Refusal refusal, Spool file, CodePages pages) {
        String candidates = pages.candidates(charset -> firstBadLine(file, charset) == Refusal.NOWHERE);
        return refusal.and("save the file as UTF-8" + (candidates.isEmpty() ? "" : ", or pass " + candidates));
    }

    /** Readers decode ahead of their callers, so finding the place takes a pass of its own. */
    private static long firstBadLine(Spool file, Charset charset) {
        CharsetDecoder decoder = charset.newDecoder();
        CharBuffer text = CharBuffer.allocate(2 * BLOCK_BYTES);
        long line = 1;
        char last = 0;
        for (long position = 0; ; ) {
            ByteBuffer block = ByteBuffer.wrap(file.read(position, BLOCK_BYTES));
            boolean end = block.limit() < BLOCK_BYTES;
            CoderResult result = decoder.decode(block, text.clear(), end);
            for (text.flip(); text.hasRemaining(); ) {
                char next = text.get();
                line += next == '\r' || (next == '\n' && last != '\r') ? 1 : 0;
                last = next;
            }
            if (result.isError() || end) {
                return result.isError() ? line : Refusal.NOWHERE;
            }
            position += block.position();
        }
    }

    /** By a byte-order mark, or by the zeros that UTF-16 puts beside the ASCII that files start with. */
    private static @Nullable Charset fromStart(byte[] start) {
        if (start.length < 2 || (start[0] > 0 && start[1] != 0)) {
            return null;
        }
        String hex = HexFormat.of().formatHex(start, 0, Math.min(start.length, LONGEST_SEQUENCE));
        if (hex.equals("fffe0000") || hex.equals("0000feff")) {
            return start[0] == 0 ? UTF_32BE : UTF_32LE;
        }
        if (hex.startsWith("fffe") || start[1] == 0) {
            return UTF_16LE;
        }
        if (hex.startsWith("feff") || start[0] == 0) {
            return UTF_16BE;
        }
        return hex.startsWith("efbbbf") ? UTF_8 : null;
    }

    /** What the bytes outside ASCII look like. */
    private static final class Tally {
        private final CodePages pages = new CodePages();
        private long sequences;
        private long strayBytes;

        static Tally of(Spool file) {
            Tally tally = new Tally();
            byte[] block = new byte[BLOCK_BYTES + LONGEST_SEQUENCE];
            for (long position = 0; position < file.size(); ) {
                block = file.size() - position < block.length ? new byte[(int) (file.size() - position)] : block;
                file.read(position, block);
                position += tally.add(block, Math.min(block.length, BLOCK_BYTES));
            }
            return tally;
        }

        /** Returns where it stopped: at the limit, or just past it at the end of a sequence. */
        private int add(byte[] block, int limit) {
            int at = 0;
            while (at < limit) {
                int length = block[at] >= 0 ? 0 : Utf8.sequenceLength(block, at, block.length);
                if (block[at] >= 0) {
                    at = Utf8.skipAscii(block, at, limit);
                } else if (length > 0) {
                    sequences++;
                    at += length;
                } else {
                    strayBytes++;
                    pages.add(block, at);
                    at++;
                }
            }
            return at;
        }
    }
}
