package dev.rowan.openapi;

import dev.rowan.table.Table;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The names of tables' schemas and operations. A generator respells them for its language, and where two come out alike,
 * one silently takes the other's place. So they differ in their letters and digits, and not only in case or signs.
 */
final class Names {
    private static final Pattern SIGNS = Pattern.compile("[^\\p{L}\\p{N}]");

    /** Only for the tables whose own names will not do. */
    private final Map<String, String> others = new HashMap<>();

    /** In name order. Of several alike, the last keeps its name: that is the one in lower case. */
    Names(List<String> tables) {
        Map<String, String> keepers = new HashMap<>();
        tables.stream().filter(Names::startsWithALetter).forEach(table -> keepers.put(folded(table), table));
        Set<String> taken = new HashSet<>(keepers.keySet());
        for (String table : tables) {
            if (!table.equals(keepers.get(folded(table)))) {
                String stem = startsWithALetter(table) ? table : "table" + table;
                String name = stem;
                for (int number = 2; !taken.add(folded(name)); number++) {
                    name = stem + "_" + number;
                }
                others.put(table, name);
            }
        }
    }

    /** Once its signs are dropped, as the name of a class must. */
    private static boolean startsWithALetter(String name) {
        return folded(name).chars().limit(1).anyMatch(Character::isLetter);
    }

    /** What every generator keeps of a name. */
    static String folded(String name) {
        return SIGNS.matcher(name).replaceAll("").toLowerCase(Locale.ROOT);
    }

    String of(Table table) {
        return others.getOrDefault(table.name(), table.name());
    }

    /** A schema's part is one word, or those of {@code user} and {@code user_group} could meet. */
    String of(Table table, String part) {
        return of(table) + "." + part;
    }
}
