// JSON.parse rounds long numbers and reorders members with names like "2019". So stored values stay
// as their JSON source text: a row is a Map from column name to source, and a key is an array of sources.

const STRING_OR_MARK = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\}|\[\]|[{}[\],:]/g;

/** The source of each item of an array. */
export const items = (source) => split(source);

/** The source of each member of an object, by name. */
export function members(source) {
  const parts = split(source);
  const found = new Map();
  for (let i = 0; i < parts.length; i += 2) {
    found.set(JSON.parse(parts[i]), parts[i + 1]);
  }
  return found;
}

export const arraySource = (sources) => `[${sources.join(",")}]`;

export const objectSource = (entries) =>
  `{${[...entries].map(([name, source]) => `${JSON.stringify(name)}:${source}`).join(",")}}`;

/** The sources of an array that a person may have written, or null if it is none. */
export function itemsIfArray(text) {
  try {
    return Array.isArray(JSON.parse(text)) ? items(text) : null;
  } catch {
    return null;
  }
}

/** Compact JSON with a line for each item and member. */
export function indented(source) {
  let depth = 0;
  const newLine = (step) => `\n${"  ".repeat((depth += step))}`;
  return source.replace(STRING_OR_MARK, (token) => {
    if (token === "{" || token === "[" || token === ",") {
      return token + newLine(token === "," ? 0 : 1);
    }
    return token === "}" || token === "]" ? newLine(-1) + token : token === ":" ? ": " : token;
  });
}

/** Cuts a well-formed array or object at its own commas and colons. */
function split(source) {
  const parts = [];
  let depth = 0;
  let start = 0;
  for (let i = 0; i < source.length; i++) {
    const character = source[i];
    if (character === '"') {
      i = closingQuote(source, i);
    } else if ("[{".includes(character)) {
      start = ++depth === 1 ? i + 1 : start;
    } else if ("]}".includes(character) ? depth-- === 1 : depth === 1 && ",:".includes(character)) {
      parts.push(source.slice(start, i).trim());
      start = i + 1;
    }
  }
  return parts[0] === "" ? [] : parts;
}

function closingQuote(source, opening) {
  let i = opening + 1;
  while (i < source.length && source[i] !== '"') {
    i += source[i] === "\\" ? 2 : 1;
  }
  return i;
}
