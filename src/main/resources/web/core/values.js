// Between a value's JSON source and what a person reads or types.

import { items } from "./json.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SHOWN_CHARACTERS = 200;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** The value as it is typed, and as a URL carries it. */
export const plain = (source) => (source.startsWith('"') ? JSON.parse(source) : source);

/** The opposite of `toSource`. */
export const toText = (column, source) => (column.type === "json" ? source : plain(source));

/** A decimal goes as a string. So does what does not fit its type, so that the server says what would. */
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

/** Spells out what would make a text read backwards. */
export const legible = (text) =>
  text.replace(/[\u202d\u202e]/g, (override) => `⟨U+${override.charCodeAt(0).toString(16).toUpperCase()}⟩`);

/** Text to show. It is never cut inside a character. */
export const shorten = (text, most = SHOWN_CHARACTERS) =>
  legible(text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}…` : text);

/** A left-to-right mark keeps a part in Hebrew or Arabic from changing places with the parts after it. */
export const joined = (parts, separator = ", ") =>
  parts.map((part, i) => (i < parts.length - 1 && RIGHT_TO_LEFT.test(part) ? `${part}\u200e` : part)).join(separator);

/** The server writes a key of one column without the array. */
export const readKey = (source) => (source.startsWith("[") ? items(source) : [source]);

/** Text that would look like nothing, or like null, keeps its quotes. */
export const label = (source) => (source === '""' || source === '"null"' ? source : plain(source));

export const keyLabel = (key) => joined(key.map(label));

export const count = (number, one, many = `${one}s`) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

export const percent = (share) => `${Math.round(share * 100)}%`;

export function bytes(number) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(number, 1)) / 10));
  const size = (number / 1024 ** power).toLocaleString("en", { maximumFractionDigits: 1 });
  return `${size} ${["bytes", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

/** To the second, and in UTC like every stored time. */
export const moment = (timestamp) => timestamp.slice(0, 19).replace("T", " ");

function requireJson(column, text) {
  try {
    JSON.parse(text);
  } catch (error) {
    throw Object.assign(new Error(`${column.name} must be JSON. ${error.message}`), { column: column.name });
  }
}
