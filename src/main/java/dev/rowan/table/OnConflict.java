package dev.rowan.table;

/** What an insert does where its key exists. A clash in a unique index is always an error. Stored by position. */
public enum OnConflict {
    ERROR,
    IGNORE,
    REPLACE,
    /** The given columns replace the row's, and the others stay. */
    MERGE;

    /** The row's columns outside the key, filled in, checked and encoded as this kind of insert needs them. */
    public byte[] encode(Row row) {
        row.checkValues();
        row.schema().fills.generate(row, this == REPLACE || this == MERGE);
        if (this == MERGE) {
            return row.patch();
        }
        row.schema().fills.defaults(row);
        row.checkComplete();
        return row.value();
    }

    /** Reads what {@link #encode} wrote into a cleared row. After a merge, only the given columns are set. */
    public Row decode(Row row, byte[] key, byte[] value) {
        if (this != MERGE) {
            return row.decode(key, value);
        }
        row.decodeKey(key, row.schema().keyColumns).overlay(value);
        return row;
    }
}
