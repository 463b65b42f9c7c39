package dev.rowan.table;

import java.util.Locale;
import java.util.UUID;

/** A column's type. Text, JSON and UUIDs are bytes; any other value is one long. Stored by position: only add at the end. */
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
    JSON(0),
    /** Its 16 bytes. */
    UUID(2 * Long.BYTES),
    /** See {@link Decimals}. */
    DECIMAL(Long.BYTES);

    final int keyBytes;

    Type(int keyBytes) {
        this.keyBytes = keyBytes;
    }

    public boolean isBytes() {
        return keyBytes == 0 || this == UUID;
    }

    /** Whether its bytes are UTF-8, of any length. */
    public boolean isText() {
        return keyBytes == 0;
    }

    /** Whether JSON has its values as strings. */
    public boolean isQuoted() {
        return !isNumber() && this != BOOLEAN && this != JSON;
    }

    public boolean isNumber() {
        return this == INTEGER || this == FLOAT || this == DECIMAL;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
