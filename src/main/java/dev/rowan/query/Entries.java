package dev.rowan.query;

/** The keys that a {@link Scan} visits, in its order. */
interface Entries {
    boolean next();

    /** A buffer that starts with the key, valid until the next move. */
    byte[] buffer();

    int length();
}
