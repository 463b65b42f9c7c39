// The form of a row: a control for each column, which reads back as a source.

import { assignsKeys } from "../core/catalog.js";
import { referenceOn } from "../core/relations.js";
import { isFilledIn } from "../core/rights.js";
import { typeLabel, TYPES } from "../core/types.js";
import { toSource, toText } from "../core/values.js";
import { html } from "../ui/dom.js";
import { checkbox, field, input, select } from "../ui/parts.js";
import { referredChoices } from "./picker.js";

const GENERATED = { uuid: "a new UUID", created: "now", updated: "now" };

export class Fields {
  #editors;

  /** It gives every column but those that are left for the server to fill in. */
  static forNew(table, given = new Map()) {
    const editors = table.columns.map((column) =>
      editor(table, column, given.get(column.name), fallback(table, column)),
    );
    return new Fields(editors, (each) => !each.isLeftOut());
  }

  /** It gives the columns that were changed. */
  static forRow(table, row) {
    const editors = table.columns.map((column) => editor(table, column, row.get(column.name)));
    editors.forEach(({ column, control }) => (control.disabled = table.key.includes(column.name)));
    return new Fields(editors, (each) => each.isChanged());
  }

  /** It gives the columns that are ticked, as typing in one does. */
  static forMany(table) {
    const editors = table.columns
      .filter(({ name }) => !table.key.includes(name))
      .map((column) => editor(table, column));
    for (const each of editors) {
      each.chosen = html("input", { type: "checkbox", "aria-label": `Set ${each.column.name}` });
      each.element.addEventListener("change", ({ target }) => (each.chosen.checked ||= target !== each.chosen));
      each.control.addEventListener("input", () => (each.chosen.checked = true));
      each.element.prepend(html("label", { class: "check" }, each.chosen));
    }
    return new Fields(editors, (each) => each.chosen.checked);
  }

  constructor(editors, isGiven) {
    this.#editors = editors;
    this.isGiven = isGiven;
    this.element = editors.map((each) => each.element);
  }

  /** Runs the write with the values, and points at the field that it is refused for. */
  async submit(write) {
    this.#editors.forEach(({ control }) => control.removeAttribute("aria-invalid"));
    try {
      return await write(new Map(this.#editors.filter(this.isGiven).map((each) => [each.column.name, each.source()])));
    } catch (error) {
      const faulty = this.#editors.find(({ column }) => column.name === error.column)?.control;
      faulty?.setAttribute("aria-invalid", "true");
      faulty?.focus();
      throw error;
    }
  }
}

/** What a new row gets if this column is left empty, in words. */
function fallback(table, column) {
  if (column.default !== undefined) {
    return toText(column, column.default) || "empty text";
  }
  if (assignsKeys(table) && table.key[0] === column.name) {
    return "the next number";
  }
  return GENERATED[column.generate] ?? (isFilledIn(table.name, column.name) ? "your own value" : undefined);
}

function editor(table, column, source, otherwise) {
  const isNull = column.nullable && (source ?? (otherwise ? "" : "null")) === "null";
  const hasValue = source !== undefined && source !== "null";
  const control = controlFor(column, otherwise, referenceOn(table, column));
  const choices = referredChoices(table, column, control);
  if (hasValue) {
    control.value = toText(column, source);
  }
  const nullBox = checkbox("null", { checked: isNull, "aria-label": `${column.name} is null` });
  const isNulled = () => nullBox.firstChild.checked;
  for (const type of ["input", "change"]) {
    control.addEventListener(type, () => (nullBox.firstChild.checked = false));
  }
  // A control rewrites line ends, so a change is measured from what it took in, and a text of CRLFs gets them back.
  const initial = control.value;
  const hasCrLf = hasValue && toText(column, source).includes("\r\n") && !/(?<!\r)\n/.test(toText(column, source));
  const text = () => (hasCrLf ? control.value.replace(/\r?\n/g, "\r\n") : control.value);
  return {
    column,
    control,
    element: html(
      "div",
      { class: "editor" },
      field(column.name, control, typeLabel(column)),
      choices,
      column.nullable && nullBox,
    ),
    isChanged: () => isNulled() !== isNull || control.value !== initial,
    isLeftOut: () => otherwise !== undefined && !isNulled() && control.value.trim() === "",
    source: () => (isNulled() ? "null" : toSource(column, text())),
  };
}

function controlFor(column, otherwise, reference) {
  const hint = otherwise && `${otherwise}, if left empty`;
  const { example } = TYPES[column.type];
  const placeholder = hint ?? (reference ? `a key of ${reference.table}` : example && `such as ${example}`);
  const common = { "data-column": column.name };
  const choices = column.enum ?? (column.type === "boolean" && ["false", "true"]);
  if (choices) {
    return select(common, hint ? [["", `${otherwise} (the default)`], ...choices] : choices);
  }
  if ((column.type === "text" && !reference) || column.type === "json") {
    const rows = column.type === "json" ? 3 : 1;
    return html("textarea", { ...common, placeholder, rows, spellcheck: "false", onkeydown: submitOnEnter });
  }
  return input({ ...common, placeholder });
}

// As in the other fields, Enter submits. Shift+Enter breaks the line.
function submitOnEnter(event) {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing) {
    event.preventDefault();
    event.target.form.requestSubmit();
  }
}
