// What an import would do: its counts, its notes, and its first rows under their types.

import { isNumeric, TYPES, typeLabel } from "../core/types.js";
import { count } from "../core/values.js";
import { html } from "../ui/dom.js";
import { checkbox, muted, select, valueElement, warning } from "../ui/parts.js";

const VALUE_CHARACTERS = 60;

/** The types and the key of a new table can be changed in its headings. */
export function preview(result, { isNew, isPartial, overrides }) {
  const { table, updated, notes, sample } = result;
  const heading = (column) =>
    html(
      "th",
      { scope: "col", "data-key": column.name },
      html("div", { class: "name" }, column.name),
      isNew ? choices(table, column, notes, overrides) : muted(typeLabel(column)),
    );
  const cell = (row, column) =>
    html(
      "td",
      { class: isNumeric(column) && "number" },
      row.has(column.name) && valueElement(column, row.get(column.name), VALUE_CHARACTERS),
    );
  const lines = sample.map((row) =>
    html(
      "tr",
      {},
      table.columns.map((column) => cell(row, column)),
    ),
  );
  const rows = html(
    "table",
    {},
    html("thead", {}, html("tr", {}, table.columns.map(heading))),
    html("tbody", {}, lines),
  );
  const where = `${isNew ? "a new table" : "the table"} ${table.name}`;
  return [
    html(
      "p",
      { id: "forecast" },
      isPartial ? "From the start of the file alone: " : "",
      html("strong", {}, counts(result, "to insert", "to overwrite", "to ignore")),
      ` in ${where}. `,
      muted("Nothing is stored yet."),
    ),
    isPartial &&
      warning("The file is large, so its other rows may change the types, overwrite more rows, or be refused."),
    updated > 0 && warning(`This overwrites values in ${count(updated, "row")}.`),
    noteList(notes, overrides),
    html("div", { class: "scroll sample", tabindex: 0, role: "region", "aria-label": "The first rows" }, rows),
  ];
}

/** With the words for each kind of row. */
export function counts({ inserted, updated, ignored }, ...words) {
  const parts = [inserted, updated, ignored].map(
    (rows, i) => (i === 0 || rows > 0) && `${count(rows, "row")} ${words[i]}`,
  );
  return parts.filter(Boolean).join(", ");
}

export function noteList(notes, overrides) {
  const items = notes.map((note) => html("li", {}, note, overrides?.advice(note)));
  return items.length > 0 && html("ul", { class: "notes" }, items);
}

/** A key that the server added is no column of the file, so it has nothing to choose. */
function choices(table, { name, type }, notes, overrides) {
  const isAdded = (each) => notes.some((note) => note.startsWith(`added '${each}' as the key`));
  if (isAdded(name)) {
    return muted("added key");
  }
  const retype = ({ target }) => overrides.setType(name, target.value);
  // The first column of a longer key is refused alone, so the preview may be older than the ticks.
  const rekey = ({ target }) => {
    const boxes = [...target.closest("tr").querySelectorAll("input:checked")];
    const ticked = boxes.map((box) => box.closest("th").dataset.key);
    const inOrder = new Set([...overrides.key(), ...table.key, ...ticked]);
    overrides.setKey([...inOrder].filter((each) => ticked.includes(each)));
  };
  return html(
    "div",
    { class: "line" },
    select({ "aria-label": `Type of ${name}`, onchange: retype }, Object.keys(TYPES), type),
    checkbox("key", { "aria-label": `${name} is in the key`, checked: table.key.includes(name), onchange: rekey }),
  );
}
