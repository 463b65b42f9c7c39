// A table's indexes: listing, building and dropping them.

import { request, sendJson, tableUrl } from "../core/api.js";
import { readsEveryRow } from "../core/rights.js";
import { href } from "../core/route.js";
import { isOrdered } from "../core/types.js";
import { joined } from "../core/values.js";
import { html } from "../ui/dom.js";
import { badge, button, card, field, input, linkButton, listing, repeated, select } from "../ui/parts.js";
import { askToAlter, askToDrop } from "./alter.js";

const KINDS = [
  ["plain", "Filters and sorts"],
  ["unique", "The same, and no two rows may be alike"],
  ["search", "Searches for the words of text columns"],
];

export function indexesCard(table, mayAlter) {
  const line = (index) => {
    const tree = href({ table: table.name, page: "tree", query: { index: index.name } });
    return [
      index.name,
      [html("strong", {}, index.name), index.unique && badge("unique"), index.search && badge("search")],
      joined(index.columns),
      [
        readsEveryRow(table.name) && html("a", { href: tree, "aria-label": `Draw index ${index.name}` }, "Draw"),
        mayAlter && !isNeeded(table, index) && linkButton("Drop", `index ${index.name}`, () => dropIndex(table, index)),
      ],
    ];
  };
  return card(
    "indexes",
    "Indexes",
    mayAlter && button("Add index", () => addIndex(table), { id: "add-index" }),
    listing(
      ["Name", "Columns", null],
      table.indexes.map(line),
      "There are none. Every query works without, by a scan.",
    ),
  );
}

/** A reference and expiry each need the key or an index to begin with their columns. */
function isNeeded(table, index) {
  const others = table.indexes.filter((each) => each !== index && !each.search).map(({ columns }) => columns);
  const needs = [...table.references.map(({ columns }) => columns), ...(table.expires ? [[table.expires]] : [])];
  return needs.some((need) => ![table.key, ...others].some((columns) => need.every((name, i) => columns[i] === name)));
}

function addIndex(table) {
  const names = table.columns.filter(isOrdered).map(({ name }) => name);
  const columns = repeated("a column", [names.find((name) => !table.key.includes(name))], (chosen) => {
    const choice = select({ name: "column", "aria-label": "Column" }, names, chosen);
    return { content: choice, read: () => choice.value };
  });
  const name = input({ name: "name", placeholder: "after its columns" });
  const kind = select({ name: "kind" }, KINDS);
  const write = () =>
    sendJson("POST", tableUrl(table.name, "indexes"), {
      name: name.value || `by_${columns.read().join("_")}`.replace(/[^\w-]+/g, "_").slice(0, 63),
      columns: columns.read(),
      unique: kind.value === "unique",
      search: kind.value === "search",
    });
  return askToAlter({
    title: `Add an index to ${table.name}`,
    body: [
      html("fieldset", {}, html("legend", {}, "Columns, in order"), columns.element),
      field("It serves", kind),
      field("Name", name),
    ],
    submit: "Build",
    write,
  });
}

function dropIndex(table, { name, unique }) {
  const losses = [
    "No row is lost, but the queries that it serves will be slower.",
    unique && "Nothing will keep duplicates out.",
  ];
  return askToDrop(`Drop index ${name}?`, losses.filter(Boolean), () =>
    request("DELETE", tableUrl(table.name, "indexes", name)),
  );
}
