package dev.rowan.table;

import java.util.Locale;
import org.apiguardian.api.API;

/** What a caller may be allowed to do with a table. Stored by position. */
@API(status = API.Status.INTERNAL)
public enum Action {
    READ,
    INSERT,
    UPDATE,
    DELETE,
    SCHEMA;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
