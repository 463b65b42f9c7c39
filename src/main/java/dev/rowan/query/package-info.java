/**
 * Questions about a table and those related to it: conditions, plans, sorting, aggregates, search and embeds. Every
 * select, count and change by filter finds its rows here.
 */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.query;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
