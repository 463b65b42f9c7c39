// What each type of column looks like, and how the server orders it.

const TIMESTAMP = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/i;
const DECIMAL_PLACES = 18;

/** A `rank` gives a stand-in that < orders as the server orders the value. */
export const TYPES = {
  text: { shape: /^/, rank: inCodePointOrder },
  integer: { shape: /^-?\d+$/, wanted: "a whole number", rank: BigInt },
  float: { shape: /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i, wanted: "a number", rank: Number },
  decimal: { shape: /^-?\d+(\.\d+)?$/, wanted: "a number", example: "12.50", rank: unscaled },
  boolean: { shape: /^(true|false)$/, wanted: "true or false", rank: String },
  date: { shape: /^\d{4}-\d\d-\d\d$/, wanted: "a date", example: "2026-01-31", rank: String },
  timestamp: { shape: TIMESTAMP, wanted: "a timestamp", example: "2026-01-31T12:00:00Z", rank: microseconds },
  uuid: {
    shape: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
    wanted: "a UUID",
    example: "019b3f0c-52e1-7a07-9f3c-5d1c0e7a9b3f",
    rank: (text) => text.toLowerCase(),
  },
  json: { shape: /^/, example: '{"any": ["value"]}' },
};

export const isNumeric = ({ type }) => type === "integer" || type === "float" || type === "decimal";

export const isTime = ({ type }) => type === "date" || type === "timestamp";

/** Whether it can be sorted, grouped and compared. */
export const isOrdered = ({ type }) => type !== "json";

export const typeLabel = ({ type, precision, scale }) =>
  type === "decimal" ? `decimal(${precision}, ${scale})` : type;

export function hasShape({ type }, text) {
  const isImpossible = type === "timestamp" && Number.isNaN(Date.parse(text.toUpperCase().replace(" ", "T")));
  return !isImpossible && TYPES[type].shape.test(text);
}

export function requireShape(column, text) {
  const { wanted, example } = TYPES[column.type];
  if (!hasShape(column, text)) {
    throw new Error(`${column.name} must be ${wanted}${example ? ` such as ${example}` : ""}.`);
  }
}

/** An integer or a decimal, as a count of its smallest possible unit. */
export function unscaled(text) {
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(DECIMAL_PLACES, "0").slice(0, DECIMAL_PLACES));
}

/** The opposite of `unscaled`. */
export function scaled(units) {
  const digits = String(units < 0n ? -units : units).padStart(DECIMAL_PLACES + 1, "0");
  const text = `${digits.slice(0, -DECIMAL_PLACES)}.${digits.slice(-DECIMAL_PLACES)}`.replace(/\.?0*$/, "");
  return units < 0n ? `-${text}` : text;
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
