package dev.rowan.table;

import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import java.util.function.Consumer;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Hears that a table goes from one definition to another. It is null before where the table is created, and null after
 * where it is dropped. A table keeps its {@link Table#id} through a rename, and a column its {@link Schema#columnId}.
 * One instance serves every transaction and thread.
 */
@API(status = API.Status.INTERNAL)
public interface DefinitionHook {
    /** May refuse the change, which the catalog does not show yet. A job asks both before and after its work. */
    default void vet(Pages pages, @Nullable Table before, @Nullable Table after) {}

    /**
     * What every stored row, as the altered table will have it, must pass; null if there is no need to read them. The
     * pages show the table as it was. It takes no writes meanwhile, and the tables that its new references name
     * lose no rows.
     */
    default @Nullable Consumer<Row> rowCheck(Pages pages, Table before, Table after) {
        return null;
    }

    /** Runs in the transaction that makes the change visible, once the catalog has it. */
    default void react(Transaction transaction, Tables tables, @Nullable Table before, @Nullable Table after) {}
}
