// The parameters that settle what a file does not: their fields, and following the server's advice about them.

import { html } from "../ui/dom.js";
import { button, field, input } from "../ui/parts.js";

/** Each has its parameter, its label and an example. */
const SINGLE = [
  ["sheet", "Sheet", "the only one with cells"],
  ["header", "Header line", "1, 2, … or none"],
  ["skipFirst", "Rows to skip below the header", "0"],
  ["skipLast", "Rows to skip at the end", "0"],
  ["format", "Format", "csv, tsv, json, xlsx…"],
  ["delimiter", "Delimiter", "comma, semicolon, tab…"],
  ["encoding", "Encoding", "windows-1251…"],
  ["decimal", "Decimal mark", "point or comma"],
  ["dateOrder", "Date order", "dmy, mdy or ymd"],
  ["quote", "Quote", "double, single or none"],
  ["escape", "Escape", "backslash"],
  ["comment", "Comment lines start with", "#"],
];
const LISTS = [
  ["key", "Key columns", "id, or an added rowid"],
  ["null", "Cells that are null", "NA"],
  ["type", "Column types", "zip=text"],
  ["path", "Path to the rows in JSON", "results"],
];

const QUOTED = "'[^']*'";
/** Quoted text is the file's own, and is matched only so that it is passed over. Else: name.COLUMN=value. */
const ADVICE = new RegExp(
  String.raw`(?<![\w'])${QUOTED}|(?<![\w.-])([a-z][A-Za-z]*)(?:\.(${QUOTED}|[^\s=']+))?=(${QUOTED}|[\p{L}\p{N}_#|/\\-]+)`,
  "gu",
);
const PLACEHOLDERS = ["COLUMN", "NAME", "N"];

export class Overrides {
  #controls = new Map([
    ...SINGLE.map(([name, , placeholder]) => [name, input({ name, placeholder })]),
    ...LISTS.map(([name, , placeholder]) => [name, html("textarea", { name, placeholder, rows: 1 })]),
  ]);
  #summary = html("summary", {}, "Override what is detected");
  #onChange;

  constructor(onChange) {
    const fields = [...SINGLE, ...LISTS].map(([name, label], i) =>
      field(label, this.#controls.get(name), i >= SINGLE.length && "one a line"),
    );
    this.#onChange = () => {
      const given = [...this.#controls].filter(([, { value }]) => value !== "").map(([name]) => name);
      this.#summary.textContent = `Override what is detected${given.length > 0 ? ` (set: ${given.join(", ")})` : ""}`;
      onChange();
    };
    this.element = html("details", { oninput: this.#onChange }, this.#summary, html("div", { class: "pairs" }, fields));
  }

  parameters() {
    return [...this.#controls.keys()].flatMap((name) =>
      this.#values(name).map((value) => (name === "type" ? typeParameter(value) : [name, value === "''" ? "" : value])),
    );
  }

  setType(column, type) {
    const others = this.#values("type").filter((line) => line.slice(0, line.lastIndexOf("=")) !== column);
    this.#set("type", [...others, `${column}=${type}`]);
  }

  key() {
    return this.#values("key");
  }

  setKey(columns) {
    this.#set("key", columns);
  }

  /** A button for each parameter that the server's words propose. Steps of a path that stand together are one. */
  advice(words) {
    const proposals = [];
    for (const { 0: whole, 1: name, 2: column, 3: value, index } of words.matchAll(ADVICE)) {
      const last = proposals.at(-1);
      if (name === "path" && last?.name === name && words.slice(last.end, index) === " and ") {
        Object.assign(last, {
          label: `${last.label} ${whole}`,
          values: [...last.values, unquoted(value)],
          end: index + whole.length,
        });
      } else if (this.#controls.has(name) && !PLACEHOLDERS.includes(value)) {
        proposals.push({ label: whole, name, column, values: [unquoted(value)], end: index + whole.length });
      }
    }
    return proposals.map((proposal) =>
      button(`Use ${proposal.label}`, () => this.#follow(proposal), { class: "advice" }),
    );
  }

  #follow({ name, column, values }) {
    if (name === "type") {
      this.setType(unquoted(column), values[0]);
    } else {
      this.#set(name, [
        ...new Set([...(name === "null" ? this.#values(name) : []), ...values.map((value) => value || "''")]),
      ]);
    }
  }

  /** A list has one value a line, where '' is the empty one. */
  #values(name) {
    return this.#controls
      .get(name)
      .value.split("\n")
      .filter((line) => line !== "");
  }

  #set(name, values) {
    this.#controls.get(name).value = values.join("\n");
    this.#onChange();
  }
}

const unquoted = (text) => text.replace(/^'(.*)'$/s, "$1");

function typeParameter(assignment) {
  const equals = assignment.lastIndexOf("=");
  if (equals < 1) {
    throw new Error(`Write a column's type as zip=text, not ${assignment}`);
  }
  return [`type.${assignment.slice(0, equals)}`, assignment.slice(equals + 1).trim()];
}
