package dev.rowan.transfer.workbook;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;

/**
 * What a cell's format says about its number, which is all that tells a date from a quantity.
 *
 * @param digits how many digits it fills the number up to with zeros, as for a postcode
 */
record NumberFormat(Meaning meaning, int digits) {
    static final NumberFormat GENERAL = new NumberFormat(Meaning.NUMBER, 0);

    /** Excel's own limit is 65,490. */
    private static final int MAX_STYLES = 1 << 18;

    private static final int MAX_CODE_CHARS = 255;
    private static final int MAX_DIGITS = 18;
    private static final Pattern ELAPSED = Pattern.compile("\\[(h+|m+|s+)]");

    /** Quoted text, escaped and spacing characters, and colours, conditions and locales in brackets. */
    private static final Pattern DECORATION = Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[[^\\]]*+]|general|am/pm|a/p");

    enum Meaning {
        NUMBER,
        /** It shows decimals, so a whole number is only by chance one. */
        DECIMAL,
        DATE,
        DATE_AND_TIME,
        TIME,
        DURATION
    }

    /** The format of each style, by the number that cells refer to it with. */
    static List<NumberFormat> ofStyles(Archive archive, String part) throws IOException, XMLStreamException {
        Map<Integer, NumberFormat> custom = new HashMap<>();
        List<NumberFormat> styles = new ArrayList<>();
        try (Xml xml = new Xml(archive.open(part))) {
            for (String section; (section = xml.next()) != null; ) {
                int within = xml.depth();
                for (String element;
                        (section.equals("numFmts") || section.equals("cellXfs"))
                                && (element = xml.next(within)) != null; ) {
                    String id = xml.attribute("numFmtId");
                    int number = id == null ? 0 : Integer.parseInt(id);
                    String code = xml.attribute("formatCode");
                    if (code != null) {
                        custom.put(number, ofCode(code));
                    } else if (element.equals("xf")) {
                        styles.add(custom.getOrDefault(number, builtIn(number)));
                    }
                    if (custom.size() + styles.size() > MAX_STYLES) {
                        throw new XMLStreamException("it has over " + MAX_STYLES + " styles");
                    }
                }
            }
        }
        return styles;
    }

    private static NumberFormat ofCode(String code) {
        String lower =
                code.substring(0, Math.min(code.length(), MAX_CODE_CHARS)).toLowerCase(Locale.ROOT);
        String bare = DECORATION.matcher(lower).replaceAll("").split(";", 2)[0];
        boolean time = bare.contains("h") || bare.contains("s");
        boolean date = bare.contains("y") || bare.contains("d") || (bare.contains("m") && !time);
        if (ELAPSED.matcher(lower).find()) {
            return of(Meaning.DURATION);
        }
        if (date || time) {
            return of(date && time ? Meaning.DATE_AND_TIME : date ? Meaning.DATE : Meaning.TIME);
        }
        return bare.contains(".0")
                ? of(Meaning.DECIMAL)
                : new NumberFormat(Meaning.NUMBER, bare.matches("0{2," + MAX_DIGITS + "}") ? bare.length() : 0);
    }

    /** ECMA-376, part 1, 18.8.30. From 27 to 36 and from 50 on they are those of East Asia and Thailand. */
    private static NumberFormat builtIn(int id) {
        return switch (id) {
            case 2, 4, 7, 8, 10, 11, 39, 40, 43, 44 -> of(Meaning.DECIMAL);
            case 14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81 ->
                of(Meaning.DATE);
            case 22, 77 -> of(Meaning.DATE_AND_TIME);
            case 18, 19, 20, 21, 32, 33, 34, 35, 45, 47, 75, 76, 78, 80 -> of(Meaning.TIME);
            case 46, 79 -> of(Meaning.DURATION);
            default -> GENERAL;
        };
    }

    private static NumberFormat of(Meaning meaning) {
        return new NumberFormat(meaning, 0);
    }
}
