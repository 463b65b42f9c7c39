// The server's order of keys. It locates keys only in a table's own tree and only if a URL can carry
// them, so the explorer walks down by itself.

import { TYPES } from "../core/types.js";
import { plain } from "../core/values.js";

/**
 * Compares over the columns that `sought` has, so that it may be a prefix. A part that is undefined
 * is yet to be assigned, and so higher than any other.
 */
export function compareKeys(columns, sought, stored) {
  for (const [i, part] of sought.entries()) {
    const order = part === undefined ? 1 : compareValues(columns[i], part, stored[i]);
    if (order !== 0) {
      return order;
    }
  }
  return 0;
}

function compareValues(column, left, right) {
  if (left === "null" || right === "null") {
    return (right === "null") - (left === "null");
  }
  const [a, b] = [left, right].map((source) => TYPES[column.type].rank(plain(source)));
  return (a > b) - (a < b);
}
