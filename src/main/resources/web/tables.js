// Creating and dropping tables.

import { request, tableUrl } from "./api.js";
import { ask, field } from "./dialog.js";
import { html, options } from "./dom.js";

const TYPES = ["text", "integer", "float", "boolean", "date", "timestamp", "json"];
const PLAYGROUND = { name: "playground", key: ["id"], columns: [{ name: "id", type: "integer" }], tree: caps(3) };
// Three levels, with both full and half-full leaves, so that the first few changes split, borrow and merge.
const PLAYGROUND_KEYS = [10, 20, 30, 40, 50, 60, 70, 80, 90, 15, 55];

/** Resolves to the new table's name, unless it is dismissed. */
export function createTable() {
  const name = html("input", { name: "table", required: true, autocomplete: "off" });
  const order = html("input", { name: "order", type: "number", min: 3, placeholder: "none: pages fill by bytes" });
  const columns = html("div", { class: "fields" }, columnLine("id", "integer", true), columnLine("", "text", false));
  const addColumn = () =>
    columns
      .appendChild(columnLine("", "text", false))
      .querySelector("input")
      .focus();
  return ask({
    title: "New table",
    body: [
      field("Name", name),
      html("fieldset", {}, html("legend", {}, "Columns"), columns),
      html("button", { type: "button", class: "link add-column", onclick: addColumn }, "Add a column"),
      field("Order (the most children that a node may have)", order),
    ],
    submit: "Create",
    async action() {
      const lines = [...columns.children].map(readLine).filter(({ column }) => column.name !== "");
      await post("v1/tables", {
        name: name.value,
        key: lines.filter((line) => line.isKey).map((line) => line.column.name),
        columns: lines.map((line) => line.column),
        tree: order.value ? caps(order.valueAsNumber) : undefined,
      });
      return name.value;
    },
  });
}

/** Resolves to its name. A table that has the name already is left as it is. */
export async function createPlayground(tables) {
  if (!tables.some((table) => table.name === PLAYGROUND.name)) {
    await post("v1/tables", PLAYGROUND);
    await post(
      `${tableUrl(PLAYGROUND.name)}/rows`,
      PLAYGROUND_KEYS.map((id) => ({ id })),
    );
  }
  return PLAYGROUND.name;
}

export const dropTable = (table) =>
  ask({
    title: `Drop ${table.name}?`,
    body: html("p", {}, "The table, its rows and its indexes will be deleted. This cannot be undone."),
    submit: "Drop table",
    danger: true,
    action: () => request("DELETE", tableUrl(table.name)),
  });

const post = (url, value) => request("POST", url, JSON.stringify(value));

function caps(order) {
  return { maxLeafRows: order - 1, maxInternalKeys: order - 1 };
}

function columnLine(name, type, isKey) {
  const types = html("select", { "aria-label": "Column type" }, options(TYPES.map((each) => [each, each])));
  types.value = type;
  const check = (label, checked) =>
    html("label", { class: "check" }, html("input", { type: "checkbox", name: label, checked }), label);
  return html(
    "div",
    { class: "column-line" },
    html("input", {
      value: name,
      "aria-label": "Column name",
      placeholder: "unused if left empty",
      autocomplete: "off",
    }),
    types,
    check("key", isKey),
    check("nullable", false),
  );
}

function readLine(line) {
  const [name, type, key, nullable] = line.querySelectorAll("input, select");
  return { isKey: key.checked, column: { name: name.value, type: type.value, nullable: nullable.checked } };
}
