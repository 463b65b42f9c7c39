/**
 * Rows to and from the outside: JSON, NDJSON, CSV, workbooks and the classic teaching files. {@link dev.rowan.transfer.RowFeed}
 * writes them, {@link dev.rowan.transfer.JsonRequests} reads requests, and {@link dev.rowan.transfer.Importer} reads
 * files.
 */
@API(status = API.Status.STABLE)
@NullMarked
package dev.rowan.transfer;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
