package dev.rowan.transfer;

import dev.rowan.table.OnConflict;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the sender says about a file. Each null is left for the content to decide.
 *
 * @param key the key of a table that the import creates; empty to choose one
 * @param raw whether a leading apostrophe in CSV is kept even where it guards a formula
 */
public record ImportOptions(
        OnConflict onConflict,
        boolean dryRun,
        List<String> key,
        @Nullable Format format,
        @Nullable Charset encoding,
        @Nullable Character delimiter,
        @Nullable Character decimal,
        @Nullable DateOrder dateOrder,
        boolean raw) {}
