// Reading and writing rows. Changes by key go as batches, which can carry any key.

import { fitsPath, get, getJson, request, tableUrl, withQuery } from "./api.js";
import { arraySource, items, members, objectSource } from "./json.js";
import { postOnce } from "./once.js";
import { isOrdered } from "./types.js";
import { plain } from "./values.js";

export const keyOf = (table, row) => table.key.map((name) => row.get(name));

/** The filters for rows whose columns hold these values. */
export const equalTo = (columns, sources) => columns.map((name, i) => [`where.${name}`, `eq.${plain(sources[i])}`]);

/** The `position` is that of the table's changes, if it records them. */
export const selectRows = (table, parameters, signal) => readPage(tableUrl(table.name, "rows"), parameters, signal);

/** Each of the `rows` has its `group` as a Map, and `result(kind, column)`. */
export async function aggregate(table, parameters, signal) {
  const { rows, next } = await readPage(tableUrl(table.name, "aggregate"), parameters, signal);
  const read = (row) => ({
    group: members(row.get("group")),
    result: (kind, column) => (kind === "count" ? row.get(kind) : members(row.get(kind)).get(column)),
  });
  return { rows: rows.map(read), next };
}

export const countRows = async (table, filters, signal) =>
  (await getJson(withQuery(tableUrl(table.name, "count"), filters), signal)).count;

/** The row as it is now, and the `guard`: the members of an operation that make it fail once the row has changed. */
export async function readRow(table, key) {
  const parts = key.map(plain);
  if (parts.every(fitsPath)) {
    const { text, header } = await get(tableUrl(table.name, "rows", ...parts));
    return { row: members(text), guard: { ifMatch: JSON.stringify(header("ETag")) } };
  }
  const [row] = (await selectRows(table, equalTo(table.key, key))).rows;
  if (!row) {
    throw new Error("The row has just been deleted.");
  }
  return { row, guard: { where: sameValues(table, row) } };
}

/** Resolves to the row as it was stored. */
export async function insertRow(table, row) {
  const { text } = await postOnce(tableUrl(table.name, "rows"), objectSource(row));
  return new Map([...row, ...members(text)]);
}

export const patchRows = (table, keys, changes, guard) =>
  applyToEach(table, keys, "patch", { row: objectSource(changes), ...guard });

export const deleteRows = (table, keys, guard) => applyToEach(table, keys, "delete", guard);

/**
 * Passes over rows that are gone, as an earlier one's cascade may have taken them. A batch that fails changes nothing,
 * so this is still one transaction. Resolves to the number of the others.
 */
export async function deleteRemaining(table, keys) {
  try {
    await deleteRows(table, keys);
    return keys.length;
  } catch (error) {
    if (error.code !== "not_found" || error.index === undefined || keys.length === 1) {
      throw error;
    }
    return deleteRemaining(table, keys.toSpliced(error.index, 1));
  }
}

/** A PATCH or a DELETE. Resolves to the number of rows. */
export async function changeMatching(method, table, filters, changes) {
  const url = withQuery(tableUrl(table.name, "rows"), filters.length > 0 ? filters : { all: true });
  const { updated, deleted } = JSON.parse((await request(method, url, changes && objectSource(changes))).text);
  return updated ?? deleted;
}

async function readPage(url, parameters, signal) {
  const { text, header } = await get(withQuery(url, parameters), signal);
  const reply = members(text);
  return {
    rows: items(reply.get("rows")).map(members),
    next: JSON.parse(reply.get("next")),
    position: header("Rowan-Position"),
  };
}

/** A row that is found by a filter comes without an ETag. Of a json column, only a null can be tested. */
function sameValues(table, row) {
  const tests = table.columns.map((column) => {
    const source = row.get(column.name);
    const [op, value] = source === "null" ? ["is", '"null"'] : isOrdered(column) ? ["eq", source] : ["is", '"notnull"'];
    return `{"column":${JSON.stringify(column.name)},"op":"${op}","value":${value}}`;
  });
  return `{"and":${arraySource(tests)}}`;
}

function applyToEach(table, keys, op, sources) {
  const operation = (key) =>
    objectSource(
      Object.entries({ op: `"${op}"`, table: JSON.stringify(table.name), key: arraySource(key), ...sources }),
    );
  return request("POST", "v1/batch", `{"operations":${arraySource(keys.map(operation))}}`);
}
