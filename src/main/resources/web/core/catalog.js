// The tables that the caller can see, and who the caller is.

import { get } from "./api.js";
import { items, members } from "./json.js";

/** Members of a column that hold a value of its type, and so stay sources. */
const VALUES = ["min", "max", "default"];

const SHUT_OUT = { tables: [], source: "", caller: { kind: "anyone", name: null, grants: [] }, callerSource: "" };

export const catalog = { ...SHUT_OUT };

export async function loadCatalog(signal) {
  const [tables, me] = await Promise.all([get("v1/tables", signal), get("v1/me", signal)]).catch((error) => {
    Object.assign(catalog, error.status === 401 && SHUT_OUT);
    throw error;
  });
  signal?.throwIfAborted();
  catalog.tables = items(members(tables.text).get("tables")).map(readTable);
  catalog.source = tables.text;
  catalog.caller = { ...JSON.parse(me.text), grants: readGrants(me.text) };
  catalog.callerSource = me.text;
}

export const tableNamed = (name) => catalog.tables.find((table) => table.name === name);

/** Reads the definitions again, since what an outdated one says would be lost may be too little. */
export async function asItIsNow({ name }) {
  await loadCatalog();
  if (!tableNamed(name)) {
    throw new Error(`There is no table ${name} now.`);
  }
  return tableNamed(name);
}

export const columnNamed = (table, name) => table.columns.find((column) => column.name === name);

export const columnsNamed = (table, names) => names.map((name) => columnNamed(table, name));

export const assignsKeys = (table) => table.key.length === 1 && columnNamed(table, table.key[0]).type === "integer";

export const hasOnlyKeys = (table) => table.columns.length === table.key.length;

function readTable(source) {
  const columns = items(members(source).get("columns")).map((column) => ({
    ...JSON.parse(column),
    ...Object.fromEntries([...members(column)].filter(([name]) => VALUES.includes(name))),
  }));
  return { references: [], access: [], ...JSON.parse(source), columns, source };
}

/** The grants of a key or a caller. Each one's match is a Map from column name to source. */
export const readGrants = (source) =>
  items(members(source).get("grants")).map((grant) => ({
    ...JSON.parse(grant),
    match: members(members(grant).get("match") ?? "{}"),
  }));
