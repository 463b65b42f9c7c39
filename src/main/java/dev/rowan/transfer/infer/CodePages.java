package dev.rowan.transfer.infer;

import dev.rowan.table.Refusal;
import dev.rowan.transfer.records.Advice;
import dev.rowan.transfer.records.Notes;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Judges the bytes of a file that is not UTF-8. Nothing marks a code page, so each choice is shown with a word. */
final class CodePages {
    private static final Charset WESTERN = Charset.forName("windows-1252");
    private static final Charset CENTRAL = Charset.forName("windows-1250");
    private static final List<String> OTHERS = List.of(
            "windows-1251",
            "windows-1252",
            "windows-1250",
            "windows-1253",
            "windows-1255",
            "windows-1256",
            "windows-31j",
            "gbk",
            "big5",
            "euc-kr",
            "ibm850",
            "x-macroman");

    /** Western words seldom have this many accented letters in a row; words in other scripts seldom have fewer. */
    private static final int FOREIGN_RUN = 4;

    private static final int WORD_BYTES = 12;

    /** Each set is spelled as Windows-1252 shows it. These are ł, ą, ż, ľ, ź and their capitals. */
    private static final String SIGNS_THAT_ARE_LETTERS = "³¹¿¾Ÿ£¥¯¼";

    /** Czech has š, ž and ý beside ř, ě, č and ů. No western language has them beside ø, ì, è and ù. */
    private static final String CZECH_ANYWAY = "šžýŠŽÝ";

    private static final String CZECH_IF_CENTRAL = "øìèùØÌÈÙ";
    private static final String NEVER_CZECH = "àâãåæçêëîñõûÀÂÃÅÆÇÊËÎÑÕÛ";

    private final BitSet seen = new BitSet();
    private long bytes;
    private long inLongRuns;
    private long signsInWords;
    private byte[] firstWord = {};

    /** A word that the two Latin code pages read differently. */
    private byte[] tellingWord = {};

    /** Takes a byte that is no part of a UTF-8 sequence. */
    void add(byte[] block, int at) {
        bytes++;
        int before = 0;
        while (before < FOREIGN_RUN - 1 && at > before && block[at - before - 1] < 0) {
            before++;
        }
        inLongRuns += before == FOREIGN_RUN - 1 ? 1 : 0;
        char western = Shown.WESTERN.charAt(block[at] & 0xFF);
        boolean sign = SIGNS_THAT_ARE_LETTERS.indexOf(western) >= 0 && isInWord(block, at, western);
        boolean undefined = western == '\uFFFD';
        signsInWords += sign || undefined ? 1 : 0;
        if (!seen.get(western)) {
            seen.set(western);
            firstWord = firstWord.length == 0 ? word(block, at) : firstWord;
            boolean differs = western != Shown.CENTRAL.charAt(block[at] & 0xFF);
            tellingWord = tellingWord.length == 0 && differs ? word(block, at) : tellingWord;
        }
    }

    /** Polish has a few words of accented letters alone. */
    boolean isOtherScript() {
        return inLongRuns > 0 && (signsInWords == 0 || 10 * inLongRuns > bytes);
    }

    Charset choose(Notes notes) {
        boolean central =
                signsInWords > 0 || (hasAny(CZECH_ANYWAY) && hasAny(CZECH_IF_CENTRAL) && !hasAny(NEVER_CZECH));
        Charset chosen = central ? CENTRAL : WESTERN;
        String note = "read as " + (central ? "Windows-1250" : "Windows-1252") + ", since the file is not UTF-8";
        if (tellingWord.length == 0 || (central && seen.get('\uFFFD'))) {
            notes.add(note + "; encoding= names another");
        } else {
            Charset other = central ? WESTERN : CENTRAL;
            notes.add(note + "; if " + quote(tellingWord, chosen) + " should be " + quote(tellingWord, other)
                    + ", pass " + advice(other) + "; if neither is right, encoding= names another");
        }
        return chosen;
    }

    String example() {
        return quote(firstWord, WESTERN);
    }

    /** Advice for each usual encoding that passes a test. */
    String candidates(Predicate<Charset> readsAll) {
        return OTHERS.stream()
                .filter(Charset::isSupported)
                .map(Charset::forName)
                .filter(readsAll)
                .map(charset -> advice(charset) + " for " + quote(firstWord, charset))
                .collect(Collectors.joining(", or "));
    }

    private boolean hasAny(String letters) {
        return letters.chars().anyMatch(seen::get);
    }

    /** Not as in m³, ¿Qué or £5. */
    private static boolean isInWord(byte[] block, int at, char sign) {
        boolean goesOn = isLetter(block, at + 1);
        if (sign == '£' || sign == '¯') {
            return goesOn && isLetter(block, at + 2);
        }
        return isLetter(block, at - 1) && (goesOn || (isLetter(block, at - 2) && isLetter(block, at - 3)));
    }

    private static boolean isLetter(byte[] block, int at) {
        return at >= 0 && at < block.length && Character.isLetter(Shown.CENTRAL.charAt(block[at] & 0xFF));
    }

    /** In the two-byte encodings, a character's second byte may be any from @ on. */
    private static byte[] word(byte[] block, int at) {
        int from = at;
        while (from > 0 && at - from < WORD_BYTES && (block[from - 1] & 0xFF) >= '@') {
            from--;
        }
        int end = at;
        while (end < block.length && end - at < WORD_BYTES && (block[end] & 0xFF) >= '@') {
            end++;
        }
        return Arrays.copyOfRange(block, from, end);
    }

    private static String quote(byte[] word, Charset charset) {
        return Refusal.quote(new String(word, charset));
    }

    private static String advice(Charset charset) {
        return Advice.of("encoding", charset.name().toLowerCase(Locale.ROOT));
    }

    /** What each byte is in a code page. */
    private static final class Shown {
        static final String WESTERN = all(CodePages.WESTERN);
        static final String CENTRAL = all(CodePages.CENTRAL);

        private static String all(Charset charset) {
            byte[] every = new byte[256];
            for (int i = 0; i < every.length; i++) {
                every[i] = (byte) i;
            }
            return new String(every, charset);
        }
    }
}
