// Guesses, from a table's first rows, which columns sort its rows into a few kinds.

import { referenceOn } from "../core/relations.js";
import { selectRows } from "../core/rows.js";

const SAMPLE_ROWS = 150;
const FEWEST_ROWS = 8;
const MOST_COLUMNS = 40;
const MOST_CHARACTERS = 60;
const LEAST_REPEATS = 3;

/** Resolves to their names, in the table's order. */
export async function categoriesOf(table, signal) {
  const candidates = table.columns
    .filter((column) => column.type === "text" || column.type === "boolean" || referenceOn(table, column))
    .filter(({ name }) => table.key.length > 1 || table.key[0] !== name)
    .slice(0, MOST_COLUMNS);
  if (candidates.length === 0) {
    return [];
  }
  const { rows } = await selectRows(
    table,
    [...candidates.map(({ name }) => ["select", name]), ["limit", SAMPLE_ROWS]],
    signal,
  );
  const isCategory = (column) => {
    const values = [...new Set(rows.map((row) => row.get(column.name)))];
    const repeats = values.length > 1 && values.length * LEAST_REPEATS <= rows.length;
    return (
      column.enum || column.type === "boolean" || (repeats && values.every(({ length }) => length <= MOST_CHARACTERS))
    );
  };
  return rows.length < FEWEST_ROWS ? [] : candidates.filter(isCategory).map(({ name }) => name);
}
