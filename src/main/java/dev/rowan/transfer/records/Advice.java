package dev.rowan.transfer.records;

import dev.rowan.table.Type;
import java.util.Collection;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Spells a parameter in a message as name=value, with quotes around a part whose end could be mistaken. */
public final class Advice {
    private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\p{N}_#/\\\\-]+");

    private Advice() {}

    public static String of(String parameter, String value) {
        return parameter + "=" + delimited(value);
    }

    /** The parameter once for each value, with a word such as "and" between. */
    public static String each(String parameter, Collection<String> values, String conjunction) {
        return values.stream().map(value -> of(parameter, value)).collect(Collectors.joining(" " + conjunction + " "));
    }

    public static String type(String column, Type type) {
        return "type." + delimited(column) + "=" + type.label();
    }

    private static String delimited(String text) {
        return PLAIN.matcher(text).matches() ? text : "'" + text + "'";
    }
}
