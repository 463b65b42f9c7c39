/**
 * Rows to and from the outside: JSON, NDJSON, CSV, workbooks and the classic teaching files. {@link dev.rowan.transfer.RowFeed}
 * writes them, {@link dev.rowan.transfer.JsonRequests} reads requests, and {@link dev.rowan.transfer.Importer} reads
 * files.
 */
@NullMarked
package dev.rowan.transfer;

import org.jspecify.annotations.NullMarked;
