/** Typed tables on trees: schemas and the catalog, how keys and rows are encoded, indexes, and query plans. */
@API(status = API.Status.STABLE)
@NullMarked
package dev.rowan.table;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
