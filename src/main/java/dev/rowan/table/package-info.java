/** Typed tables on trees: schemas and the catalog, how keys and rows are encoded, indexes, and query plans. */
@NullMarked
package dev.rowan.table;

import org.jspecify.annotations.NullMarked;
