package dev.rowan.transfer.workbook;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A workbook writes a character that XML cannot carry as _x0007_, and so the underscore of such text as _x005F_. */
final class Escapes {
    private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");
    private static final Pattern UNSAFE =
            Pattern.compile("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F\\uFFFE\\uFFFF]|_(?=x\\p{XDigit}{4})");

    private Escapes() {}

    static String decode(String text) {
        return !text.contains("_x")
                ? text
                : ESCAPE.matcher(text)
                        .replaceAll(escape -> Matcher.quoteReplacement(
                                String.valueOf((char) HexFormat.fromHexDigits(escape.group(1)))));
    }

    static String encode(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < ' ' || text.charAt(i) == '_' || text.charAt(i) >= '\uFFFE') {
                return UNSAFE.matcher(text)
                        .replaceAll(unsafe -> "_x"
                                + HexFormat.of()
                                        .withUpperCase()
                                        .toHexDigits(unsafe.group().charAt(0)) + "_");
            }
        }
        return text;
    }
}
