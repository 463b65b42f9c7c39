// Between a value's JSON source and what a person reads or types.

import { html } from "./dom.js";
import { items } from "./json.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SHOWN_CHARACTERS = 200;

export const columnsNamed = (table, names) => names.map((name) => table.columns.find((each) => each.name === name));

export const isNumeric = (column) => column.type === "integer" || column.type === "float";

/** The value as it is typed, and as a URL carries it. */
export const plain = (source) => (source.startsWith('"') ? JSON.parse(source) : source);

/** What does not fit its type goes as a string, so that the server says what would. */
export function toSource(column, text) {
  const trimmed = text.trim();
  if (column.type === "json") {
    requireJson(column, text);
    return trimmed;
  }
  if (column.type === "integer" && /^[+-]?\d+$/.test(trimmed)) {
    return String(BigInt(trimmed));
  }
  if (column.type === "float" && NUMBER.test(trimmed) && Number.isFinite(Number(trimmed))) {
    return Object.is(Number(trimmed), -0) ? "-0.0" : String(Number(trimmed));
  }
  if (column.type === "boolean" && /^(true|false)$/.test(trimmed)) {
    return trimmed;
  }
  return JSON.stringify(column.type === "text" ? text : trimmed);
}

/** Null and empty text are set apart from any text that reads the same. */
export function valueElement(column, source) {
  if (source === "null" || (source === '""' && column.type === "text")) {
    return html("span", { class: "absent" }, source === "null" ? "null" : "empty");
  }
  return shorten(column.type === "json" ? source : plain(source));
}

export const shorten = (text) => (text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text);

/** The server writes a key of one column without the array. */
export const readKey = (source) => (source.startsWith("[") ? items(source) : [source]);

export const keyLabel = (key) =>
  key.map((part) => (part === '""' || part === '"null"' ? part : plain(part))).join(", ");

function requireJson(column, text) {
  try {
    JSON.parse(text);
  } catch (error) {
    throw Object.assign(new Error(`${column.name} must be JSON. ${error.message}`), { column: column.name });
  }
}
