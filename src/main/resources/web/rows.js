// Reading and writing rows. Writes go as batches of one, which can carry any key.

import { request, tableUrl } from "./api.js";
import { arraySource, items, members, objectSource } from "./json.js";
import { plain } from "./values.js";

export const keyOf = (table, row) => table.key.map((name) => row.get(name));

export async function selectRows(table, parameters) {
  const { text } = await request("GET", `${tableUrl(table.name)}/rows?${new URLSearchParams(parameters)}`);
  const reply = members(text);
  return { rows: items(reply.get("rows")).map(members), next: JSON.parse(reply.get("next")) };
}

/** The row as it is now, and the ETag that guards a change to it. */
export async function readRow(table, key) {
  const parts = key.map(plain);
  if (parts.every(fitsPath)) {
    const { text, etag } = await request(
      "GET",
      `${tableUrl(table.name)}/rows/${parts.map(encodeURIComponent).join("/")}`,
    );
    return { row: members(text), etag };
  }
  // A filter gives no ETag, but a patch that changes nothing does. It goes first, so that a change
  // between the two requests makes the tag stale, and not the row.
  const { etag } = await apply(table, "patch", { key: arraySource(key), row: "{}" });
  const filters = table.key.map((name, i) => [`where.${name}`, `eq.${parts[i]}`]);
  const [row] = (await selectRows(table, filters)).rows;
  if (!row) {
    throw new Error("The row has just been deleted.");
  }
  return { row, etag };
}

/** Resolves to the row with its key, which the server may have assigned. */
export async function insertRow(table, row) {
  const { key } = await apply(table, "insert", { row: objectSource(row) });
  return new Map([...row, ...table.key.map((name, i) => [name, key[i]])]);
}

export const patchRow = (table, key, changes, etag) =>
  apply(table, "patch", { key: arraySource(key), row: objectSource(changes), ifMatch: JSON.stringify(etag) });

export const deleteRow = (table, key, etag) =>
  apply(table, "delete", { key: arraySource(key), ifMatch: JSON.stringify(etag) });

const fitsPath = (part) => !["", ".", ".."].includes(part) && !part.includes("\0");

async function apply(table, op, sources) {
  const operation = { op: JSON.stringify(op), table: JSON.stringify(table.name), ...sources };
  const { text } = await request("POST", "v1/batch", `{"operations":[${objectSource(Object.entries(operation))}]}`);
  const result = members(items(members(text).get("results"))[0]);
  return { key: items(result.get("key")), etag: JSON.parse(result.get("etag")) };
}
