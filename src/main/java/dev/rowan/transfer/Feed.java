package dev.rowan.transfer;

import dev.rowan.bytes.ByteWriter;

/** A document that is produced piece by piece, as its reader is ready for more. */
public interface Feed {
    /** Appends the next piece, which is at most about a row or a page, and returns whether another follows. */
    boolean writeNext(ByteWriter out);
}
