// The server's order of keys. It locates keys only in a table's own tree and only if a URL can carry
// them, so the explorer walks down by itself.

import { plain } from "./values.js";

const TIMESTAMP = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/i;

// For each type, what it looks like, and a stand-in that < orders as the server orders the value.
const TYPES = {
  integer: { shape: /^-?\d+$/, wanted: "a whole number", rank: BigInt },
  float: { shape: /^-?\d[\d.]*(e[+-]?\d+)?$/i, wanted: "a number", rank: Number },
  boolean: { shape: /^(true|false)$/, wanted: "true or false", rank: String },
  date: { shape: /^\d{4}-\d\d-\d\d$/, wanted: "a date such as 2026-01-31", rank: String },
  timestamp: { shape: TIMESTAMP, wanted: "a timestamp such as 2026-01-31T12:00:00Z", rank: microseconds },
  text: { shape: /^/, rank: inCodePointOrder },
};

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

export function requireValid(column, source) {
  const { shape, wanted } = TYPES[column.type];
  const text = plain(source);
  const isImpossible = column.type === "timestamp" && Number.isNaN(Date.parse(text.toUpperCase().replace(" ", "T")));
  if (source !== "null" && (isImpossible || !shape.test(text))) {
    throw new Error(`${column.name} must be ${wanted}.`);
  }
}

function compareValues(column, left, right) {
  if (left === "null" || right === "null") {
    return (right === "null") - (left === "null");
  }
  const [a, b] = [left, right].map((source) => TYPES[column.type].rank(plain(source)));
  return (a > b) - (a < b);
}

function microseconds(text) {
  const [, date, time, fraction = "", zone] = TIMESTAMP.exec(text);
  return (
    BigInt(Date.parse(`${date}T${time}${zone.toUpperCase()}`)) * 1000n + BigInt(fraction.padEnd(6, "0").slice(0, 6))
  );
}

// UTF-16 puts surrogates below U+E000 to U+FFFF, and UTF-8 puts them above.
function inCodePointOrder(text) {
  return text.replace(/[\ud800-\uffff]/g, (unit) => {
    const code = unit.charCodeAt(0);
    return String.fromCharCode(code < 0xe000 ? code + 0x2000 : code - 0x800);
  });
}
