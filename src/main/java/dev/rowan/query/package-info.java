/**
 * Questions about one table: conditions, plans, sorting, aggregates and search. Every select, count and change by
 * filter finds its rows here.
 */
@NullMarked
package dev.rowan.query;

import org.jspecify.annotations.NullMarked;
