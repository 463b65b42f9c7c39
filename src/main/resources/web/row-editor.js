// Adding, editing and deleting one row. Each takes `watch`, which runs a write and shows what it did.

import { ask } from "./dialog.js";
import { html, options } from "./dom.js";
import { deleteRow, insertRow, keyOf, patchRow, readRow } from "./rows.js";
import { columnsNamed, keyLabel, plain, shorten, toSource, valueElement } from "./values.js";

const EXAMPLES = { date: "2026-01-31", timestamp: "2026-01-31T12:00:00Z", json: '{"any": ["value"]}' };

export const assignsKeys = (table) => table.key.length === 1 && columnsNamed(table, table.key)[0].type === "integer";

export const hasOnlyKeys = (table) => table.columns.length === table.key.length;

/** Asks only if the given values leave something to fill in. */
export function addRow(table, watch, given) {
  const insert = (row) => watch("insert", row, () => insertRow(table, row));
  if (given && hasOnlyKeys(table)) {
    return insert(given);
  }
  const editors = table.columns.map((column) => {
    const optional = assignsKeys(table) && table.key.includes(column.name);
    return editor(column, given?.get(column.name), { optional });
  });
  return ask({
    title: `Add a row to ${table.name}`,
    body: editors.map((each) => each.element),
    submit: "Add row",
    action: () => pointingAtFault(editors, () => insert(collect(editors))),
  });
}

export async function editRow(table, watch, key) {
  const { row, etag } = await readRow(table, key);
  const editors = table.columns.map((column) =>
    editor(column, row.get(column.name), { locked: table.key.includes(column.name) }),
  );
  const save = () => {
    const changes = collect(editors.filter((each) => each.isChanged()));
    return watch("update", new Map([...row, ...changes]), () => guarded(patchRow(table, key, changes, etag)));
  };
  return ask({
    title: `Edit row ${shorten(keyLabel(key))}`,
    body: editors.map((each) => each.element),
    submit: "Save",
    action: () => pointingAtFault(editors, save),
  });
}

/** Asks first, unless the key is all that would be lost. */
export async function removeRow(table, watch, key) {
  const { row, etag } = await readRow(table, key);
  const action = () => watch("delete", row, () => guarded(deleteRow(table, keyOf(table, row), etag)));
  if (hasOnlyKeys(table)) {
    return action();
  }
  const values = table.columns.map((column) => [
    html("dt", {}, column.name),
    html("dd", {}, valueElement(column, row.get(column.name) ?? "null")),
  ]);
  const body = html("dl", { class: "facts" }, values);
  return ask({ title: "Delete this row?", body, submit: "Delete", danger: true, action });
}

function editor(column, source, { optional = false, locked = false }) {
  const isNull = column.nullable && (source ?? "null") === "null";
  const control = controlFor(column, optional);
  control.disabled = locked;
  if (source !== undefined && !isNull) {
    control.value = column.type === "json" ? source : plain(source);
  }
  const nullBox = html("input", { type: "checkbox", checked: isNull, "aria-label": `${column.name} is null` });
  control.addEventListener("input", () => (nullBox.checked = false));
  // A text area rewrites line ends, so a change is measured from what the control took in.
  const initial = control.value;
  return {
    column,
    control,
    element: html(
      "div",
      { class: "editor" },
      html("label", { class: "field" }, html("span", {}, column.name, html("small", {}, column.type)), control),
      column.nullable && html("label", { class: "check null" }, nullBox, "null"),
    ),
    isChanged: () => nullBox.checked !== isNull || control.value !== initial,
    isLeftOut: () => optional && control.value.trim() === "",
    source: () => (nullBox.checked ? "null" : toSource(column, control.value)),
  };
}

function controlFor(column, optional) {
  const common = {
    "data-column": column.name,
    placeholder: optional ? "assigned if left empty" : EXAMPLES[column.type],
    autocomplete: "off",
    spellcheck: "false",
  };
  if (column.type === "boolean") {
    return html("select", common, options(["false", "true"].map((value) => [value, value])));
  }
  if (column.type === "text" || column.type === "json") {
    return html("textarea", { ...common, rows: column.type === "json" ? 3 : 1, onkeydown: submitOnEnter });
  }
  return html("input", common);
}

// As in the other fields, Enter submits. Shift+Enter breaks the line.
function submitOnEnter(event) {
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing) {
    event.preventDefault();
    event.target.form.requestSubmit();
  }
}

const collect = (editors) =>
  new Map(editors.filter((each) => !each.isLeftOut()).map((each) => [each.column.name, each.source()]));

async function pointingAtFault(editors, work) {
  editors.forEach((each) => each.control.removeAttribute("aria-invalid"));
  try {
    return await work();
  } catch (error) {
    const faulty = editors.find((each) => each.column.name === error.column)?.control;
    faulty?.setAttribute("aria-invalid", "true");
    faulty?.focus();
    throw error;
  }
}

async function guarded(write) {
  try {
    await write;
  } catch (error) {
    throw error.code === "precondition_failed"
      ? new Error(
          "Someone else changed this row after you opened it, so it was left as it is. Open it again to see their change.",
        )
      : error;
  }
}
