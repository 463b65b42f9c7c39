package dev.rowan.table;

/** Takes the changes of one index's entries. */
interface EntrySink {
    void add(byte[] entry);

    void remove(byte[] entry);
}
