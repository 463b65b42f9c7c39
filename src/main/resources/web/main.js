// Puts the parts together. The table on show is the one that the URL's fragment names.

import { getJson } from "./api.js";
import { byId, fill, html, options, percent, reporting } from "./dom.js";
import { importFile, listenForFiles, showImported } from "./import.js";
import { KeyForm } from "./key-form.js";
import { addRow, editRow, removeRow } from "./row-editor.js";
import { RowList } from "./row-list.js";
import { keyOf } from "./rows.js";
import { createPlayground, createTable, dropTable } from "./tables.js";
import { askForToken } from "./token.js";
import { TreePanel } from "./tree-panel.js";
import { Tree } from "./tree.js";

let tables = [];
let table = null;
let loads = 0;

const panel = new TreePanel();
const watch = (verb, row, write) => panel.watch(verb, row, write);
const add = (values) => afterWrite(addRow(table, watch, values));
const remove = (key) => afterWrite(removeRow(table, watch, key));
const keyForm = new KeyForm(panel, { add, remove });
const rowList = new RowList({
  add: () => add(),
  edit: (row) => afterWrite(editRow(table, watch, keyOf(table, row))),
  remove: (row) => remove(keyOf(table, row)),
  async locate(row) {
    await panel.lookUp(panel.tree.keyOf(row));
    byId("tree-title").scrollIntoView({ block: "nearest" });
  },
});

const attempt = (work) => reporting(byId("problem"), work);

async function afterWrite(write) {
  const explain = await write;
  if (explain) {
    await explain();
    await showRows(panel.tree);
  }
}

async function load(index = null) {
  const turn = ++loads;
  const listed = (await getJson("v1/tables")).tables;
  const chosen = listed.find(({ name }) => `#/${name}` === location.hash) ?? listed[0];
  const tree = chosen && (await Tree.open(chosen, index));
  if (turn !== loads) {
    return;
  }
  tables = listed;
  table = chosen;
  showTables();
  if (tree) {
    const choices = table.indexes.map(({ name }) => [name, `Index ${name}`]);
    fill(byId("tree-choice"), options([["", `By key: ${table.key.join(", ")}`], ...choices])).value = tree.index ?? "";
    keyForm.show(tree);
    await Promise.all([panel.show(tree), showRows(tree)]);
  }
}

function showTables() {
  const hadFocus = byId("tables").contains(document.activeElement);
  const link = (each) => html("a", { href: `#/${each.name}`, "aria-current": each === table && "page" }, each.name);
  fill(byId("tables"), tables.map(link));
  if (hadFocus) {
    byId("tables").querySelector("[aria-current]")?.focus();
  }
  byId("workspace").hidden = !table;
  byId("no-tables").hidden = Boolean(table);
  fill(byId("table-name"), table?.name);
  document.title = table ? `${table.name} · Rowan` : "Rowan";
}

function showRows({ table: shown, index, totals }) {
  const facts = [
    [index ? "entries" : "rows", totals.rows],
    ["height", totals.height],
    ["pages", totals.pages],
    ["leaf fill", percent(totals.fill)],
  ];
  fill(
    byId("totals"),
    facts.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value.toLocaleString("en")))),
  );
  return rowList.show(shown, totals.rows);
}

/** Does nothing without a name, which is what a dismissed dialog gives. */
async function goTo(name) {
  if (name) {
    history.pushState(null, "", `#/${name}`);
    await load();
  }
}

const reload = () => load(byId("tree-choice").value);

byId("refresh").onclick = byId("tree-choice").onchange = () => attempt(reload);
byId("new-table").onclick = () => attempt(async () => goTo(await createTable()));
byId("play").onclick = () => attempt(async () => goTo(await createPlayground(tables)));
byId("drop-table").onclick = () => attempt(async () => (await dropTable(table)) && load());
byId("token").onclick = () =>
  attempt(async () => (await askForToken("Enter another token, or none to forget it.")) && reload());
listenForFiles((file) =>
  attempt(async () => {
    const imported = await importFile(file, tables);
    if (imported) {
      await goTo(imported.table.name);
      await showImported(imported);
    }
  }),
);
addEventListener("hashchange", () => attempt(load));
attempt(load);
