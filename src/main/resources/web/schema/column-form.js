// The form of a column, which shows only the settings that its type has.

import { isNumeric, TYPES } from "../core/types.js";
import { toSource, toText } from "../core/values.js";
import { fill, html } from "../ui/dom.js";
import { checkbox, field, input, options, select } from "../ui/parts.js";

export const GENERATORS = { uuid: "a new UUID", created: "the time of the insert", updated: "the time of each write" };

const GENERATORS_OF = { uuid: ["uuid"], timestamp: ["created", "updated"] };

const isDecimal = ({ type }) => type === "decimal";
const asWhole = (column, text) => toSource({ type: "integer" }, text);
const asLines = (column, text) => JSON.stringify(text.split("\n").filter((line) => line !== ""));
// An empty field means that there is no default.
const asDefault = (column, text) => (column.type === "text" && text === '""' ? text : toSource(column, text));

/** Each has its member's name, its label, the columns that it is for, and how its text becomes a source. */
const SETTINGS = [
  ["precision", "Digits in all", isDecimal, asWhole],
  ["scale", "Digits after the point", isDecimal, asWhole],
  ["min", "At least", isNumeric, toSource],
  ["max", "At most", isNumeric, toSource],
  ["enum", "Allowed values, one a line", ({ type }) => type === "text", asLines],
  ["maxBytes", "Most bytes", ({ type }) => type === "text" || type === "json", asWhole],
  ["default", "Default", () => true, asDefault],
  ["generate", "Or generate", ({ type }) => type in GENERATORS_OF, (column, text) => JSON.stringify(text)],
];

/** Returns its `element`, and `read()`, which gives a Map of the members that are set, as sources. */
export function columnForm(column, isKey) {
  const name = input({ name: "name", value: column.name, required: true });
  const type = select({ name: "type", disabled: isKey, onchange: fit }, Object.keys(TYPES), column.type);
  const nullable = checkbox("May be null", { name: "nullable", checked: column.nullable, disabled: isKey });
  const settings = SETTINGS.map(([member, label, isFor, toMember]) => {
    const control = controlFor(member, column);
    return { member, isFor, toMember, control, element: field(label, control) };
  });
  const drafted = () => ({ name: name.value, type: type.value });

  function fit() {
    const kinds = (GENERATORS_OF[type.value] ?? []).map((kind) => [kind, GENERATORS[kind]]);
    fill(settings.at(-1).control, options([["", "nothing"], ...kinds], column.generate));
    settings.forEach(({ element, isFor }) => (element.hidden = !isFor(drafted())));
  }

  function read() {
    const given = settings.filter(({ element, control }) => !element.hidden && control.value !== "");
    return new Map([
      ["name", JSON.stringify(name.value)],
      ["type", JSON.stringify(type.value)],
      ["nullable", String(nullable.firstChild.checked)],
      ...given.map(({ member, toMember, control }) => [member, toMember(drafted(), control.value)]),
    ]);
  }

  fit();
  const fields = [field("Name", name), field("Type", type), settings.map(({ element }) => element)];
  return { element: [html("div", { class: "pairs" }, fields), nullable], read };
}

function controlFor(member, column) {
  if (member === "generate") {
    return select({ name: member }, []);
  }
  if (member === "enum") {
    return html("textarea", { name: member, rows: 1 }, column.enum?.join("\n"));
  }
  if (member === "default") {
    return input({ name: member, value: column.default && (toText(column, column.default) || '""') });
  }
  return input({ name: member, value: column[member], placeholder: { precision: 18, scale: 0 }[member] });
}
