package dev.rowan.table;

import java.util.Locale;

/** A column's type. Text and JSON are bytes; every other value is one long. Stored by position: only add at the end. */
public enum Type {
    INTEGER(Long.BYTES),
    /** The bits of a finite double. */
    FLOAT(Long.BYTES),
    TEXT(0),
    BOOLEAN(1),
    /** Days since 1970. */
    DATE(Integer.BYTES),
    /** Microseconds since 1970, UTC. */
    TIMESTAMP(Long.BYTES),
    /** JSON text without spaces, its numbers as they were written. */
    JSON(0);

    final int keyBytes;

    Type(int keyBytes) {
        this.keyBytes = keyBytes;
    }

    public boolean isBytes() {
        return keyBytes == 0;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
