package dev.rowan.transfer.infer;

import dev.rowan.table.Schema;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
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

    public static String fold(String name) {
        return SPACING.matcher(Normalizer.normalize(name, Normalizer.Form.NFC))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }
}
