package dev.rowan.transfer.infer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.table.Column;
import dev.rowan.table.Schema;
import dev.rowan.transfer.records.Notes;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.text.Normalizer;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the column that a file's name for it means, whatever its case and spacing, as long as only one fits. */
public final class ColumnNames {
    private static final Pattern SPACING = Pattern.compile("[\\s\\h_-]+");

    private final Schema schema;
    private final Map<String, Integer> byFolded = new HashMap<>();

    public ColumnNames(Schema schema) {
        this.schema = schema;
        for (int position = 0; position < schema.columns().size(); position++) {
            byFolded.merge(fold(schema.column(position).name()), position, (first, second) -> Schema.NO_COLUMN);
        }
    }

    /** The column's position, or {@link Schema#NO_COLUMN}. */
    public int find(String name) {
        int exact = schema.position(name);
        return exact != Schema.NO_COLUMN || name.isEmpty()
                ? exact
                : byFolded.getOrDefault(fold(name), Schema.NO_COLUMN);
    }

    /** A header's names as a table can have them: each once, and none too long. Empty ones stay empty. */
    public static List<String> settle(List<String> header, Notes notes) {
        Set<String> taken = new HashSet<>(header);
        Set<String> seen = new HashSet<>();
        return header.stream()
                .map(name -> name.isEmpty() || (seen.add(name) && fits(name)) ? name : rename(name, taken, notes))
                .toList();
    }

    /** In any case and spacing. */
    public static boolean isAmong(String name, Collection<String> names) {
        return names.stream().map(ColumnNames::fold).anyMatch(fold(name)::equals);
    }

    public static boolean fits(String name) {
        return name.getBytes(UTF_8).length <= Column.MAX_NAME_BYTES;
    }

    /** Gives a repeated or overlong name one that is not taken yet, and takes it. */
    public static String rename(String name, Set<String> taken, Notes notes) {
        String free = unused(name, taken);
        taken.add(free);
        String fault = fits(name)
                ? "is repeated, so a later column is"
                : "is over " + Column.MAX_NAME_BYTES + " bytes, so its column is";
        notes.about(name, fault + " called '" + free + "'");
        return free;
    }

    static String unused(String wanted, Collection<String> taken) {
        String name = cut(wanted, "");
        for (int number = 2; taken.contains(name); number++) {
            name = cut(wanted, "_" + number);
        }
        return name;
    }

    private static String cut(String name, String suffix) {
        CharBuffer kept = CharBuffer.wrap(name);
        UTF_8.newEncoder().encode(kept, ByteBuffer.allocate(Column.MAX_NAME_BYTES - suffix.length()), true);
        return name.substring(0, kept.position()) + suffix;
    }

    public static String fold(String name) {
        return SPACING.matcher(Normalizer.normalize(name, Normalizer.Form.NFC))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }
}
