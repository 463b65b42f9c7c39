package dev.rowan.table;

import java.util.Locale;
import java.util.UUID;
import org.apiguardian.api.API;

/** What a column is given where a write leaves it out. Stored by position. */
@API(status = API.Status.INTERNAL)
public enum Generate {
    NOTHING,
    /** A time-ordered UUID, once for each row. */
    UUID,
    /** The time of the insert. */
    CREATED,
    /** The time of each write. */
    UPDATED;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean fits(Type type) {
        return this == NOTHING || type == (this == UUID ? Type.UUID : Type.TIMESTAMP);
    }
}
