package dev.rowan.table;

import java.util.UUID;
import java.util.function.Supplier;

/** Lets a model foresee the values that stored rows get in a new column. */
public final class Stamps {
    private Stamps() {}

    public static Supplier<UUID> uuids(Stamp stamp) {
        return stamp.uuids();
    }
}
