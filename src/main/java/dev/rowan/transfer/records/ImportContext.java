package dev.rowan.transfer.records;

import dev.rowan.table.Schema;
import dev.rowan.transfer.ImportOptions;
import org.jspecify.annotations.Nullable;

/**
 * What every step of one import shares.
 *
 * @param table null if the file is to define it
 */
public record ImportContext(ImportOptions options, @Nullable Schema table, Notes notes) {
    public boolean isNewTable() {
        return table == null;
    }

    public ImportOptions.Region region() {
        return options.region();
    }

    public ImportOptions.Marks marks() {
        return options.marks();
    }
}
