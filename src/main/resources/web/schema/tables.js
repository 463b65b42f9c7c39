// Creating, renaming and dropping tables.

import { request, sendJson, tableUrl } from "../core/api.js";
import { tableNamed } from "../core/catalog.js";
import { go, isAt, reload } from "../core/route.js";
import { countRows } from "../core/rows.js";
import { TYPES } from "../core/types.js";
import { count } from "../core/values.js";
import { AS_JOB, ask, confirmLoss } from "../ui/dialog.js";
import { html } from "../ui/dom.js";
import { checkbox, field, input, repeated, select } from "../ui/parts.js";

const PLAYGROUND = { name: "playground", key: ["id"], columns: [{ name: "id", type: "integer" }], tree: caps(3) };
// Three levels, with both full and half-full leaves, so that the first few changes split, borrow and merge.
const PLAYGROUND_KEYS = [10, 20, 30, 40, 50, 60, 70, 80, 90, 15, 55];

/** Resolves to the new table's name, unless it is dismissed. */
export function createTable() {
  const name = input({ name: "table", required: true });
  const columns = repeated("a column", [{ name: "id", type: "integer", isKey: true }, {}], columnLine);
  const recording = checkbox("Record its changes for a day, which keeps its rows live here", { name: "changes" });
  const order = input({ name: "order", type: "number", min: 3, placeholder: "none: pages fill by bytes" });
  return ask({
    title: "New table",
    body: [
      field("Name", name),
      html("fieldset", {}, html("legend", {}, "Columns"), columns.element),
      recording,
      field("Order", order, "the most children that a node of its tree may have"),
    ],
    submit: "Create",
    async action() {
      const lines = columns.read().filter(({ column }) => column.name !== "");
      await sendJson("POST", "v1/tables", {
        name: name.value,
        key: lines.filter((line) => line.isKey).map((line) => line.column.name),
        columns: lines.map((line) => line.column),
        changes: recording.firstChild.checked ? {} : undefined,
        tree: order.value ? caps(order.valueAsNumber) : undefined,
      });
      return name.value;
    },
  });
}

/** Resolves to its name. A table that has the name already is left as it is. */
export async function createPlayground() {
  if (!tableNamed(PLAYGROUND.name)) {
    await sendJson("POST", "v1/tables", PLAYGROUND);
    await sendJson(
      "POST",
      tableUrl(PLAYGROUND.name, "rows"),
      PLAYGROUND_KEYS.map((id) => ({ id })),
    );
  }
  return PLAYGROUND.name;
}

export async function renameTable(table) {
  const name = input({ name: "table", value: table.name, required: true });
  const why = "References and grants follow it. Programs that use the old name will find no table.";
  const renamed = await ask({
    title: `Rename ${table.name}`,
    body: [field("Name", name), html("p", { class: "muted" }, why)],
    submit: "Rename",
    whenSlow: AS_JOB,
    action: async () => JSON.parse((await sendJson("PATCH", tableUrl(table.name), { name: name.value })).text).name,
  });
  return renamed && leave(table, { table: renamed, page: "schema" });
}

export async function dropTable(table) {
  const dropped = await confirmLoss({
    title: `Drop ${table.name}?`,
    losses: [`This deletes the table and its ${count(await countRows(table, []), "row")} for good.`],
    submit: "Drop table",
    action: () => request("DELETE", tableUrl(table.name)),
  });
  return dropped && leave(table, {});
}

const leave = (table, place) => (isAt(table, "schema") ? go(place, { replace: true, fresh: true }) : reload());

function caps(order) {
  return { maxLeafRows: order - 1, maxInternalKeys: order - 1 };
}

/** A key that is a UUID is generated where it is left out, as an integer one is assigned. */
function columnLine({ name: given = "", type: chosen = "text", isKey = false } = {}) {
  const name = input({
    name: "column",
    value: given,
    "aria-label": "Column name",
    placeholder: "unused if left empty",
  });
  const scale = input({
    name: "scale",
    type: "number",
    min: 0,
    max: 18,
    value: 2,
    hidden: true,
    title: "Digits after the point",
  });
  const onchange = () => (scale.hidden = type.value !== "decimal");
  const type = select({ name: "type", "aria-label": "Column type", onchange }, Object.keys(TYPES), chosen);
  const [key, nullable] = [
    checkbox("key", { name: "key", checked: isKey }),
    checkbox("nullable", { name: "nullable" }),
  ];
  const read = () => ({
    isKey: key.firstChild.checked,
    column: {
      name: name.value,
      type: type.value,
      nullable: nullable.firstChild.checked,
      scale: scale.hidden ? undefined : scale.valueAsNumber,
      generate: type.value === "uuid" && key.firstChild.checked ? "uuid" : undefined,
    },
  });
  return { content: [name, type, scale, key, nullable], read };
}
