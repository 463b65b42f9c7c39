// A table's columns: listing, adding, changing and dropping them.

import { request, tableUrl } from "../core/api.js";
import { assignsKeys, columnNamed } from "../core/catalog.js";
import { objectSource } from "../core/json.js";
import { countRows } from "../core/rows.js";
import { typeLabel } from "../core/types.js";
import { count, joined, shorten } from "../core/values.js";
import { html } from "../ui/dom.js";
import { badge, button, card, linkButton, listing, muted, valueElement } from "../ui/parts.js";
import { askToAlter, askToDrop, requireAsSeen, unlessRegretted } from "./alter.js";
import { columnForm, GENERATORS } from "./column-form.js";

const RESPELT = {
  integer: "00501 becomes 501",
  decimal: "leading zeros go",
  float: "01.10 becomes 1.1",
  timestamp: "a time loses its zone, and is kept in UTC",
  uuid: "its letters become lower case",
  json: "the spaces between its parts go",
};

export function columnsCard(table, mayAlter) {
  const line = (column) => {
    const isKey = table.key.includes(column.name);
    const uses = usesOf(table, column.name);
    const subject = `column ${column.name}`;
    return [
      column.name,
      [html("strong", {}, column.name), isKey && badge("key"), column.nullable && badge("nullable", "plain")],
      typeLabel(column),
      rules(column),
      fallback(table, column),
      muted(uses.join(", ")),
      mayAlter && [
        linkButton("Edit", subject, () => changeColumn(table, column)),
        !isKey && uses.length === 0 && linkButton("Drop", subject, () => dropColumn(table, column)),
      ],
    ];
  };
  return card(
    "columns",
    "Columns",
    mayAlter && button("Add column", () => addColumn(table), { id: "add-column" }),
    listing(["Name", "Type", "Rules", "If left out", "Needed by", null], table.columns.map(line)),
  );
}

/** What keeps a column from being dropped. */
const usesOf = (table, name) => [
  ...table.indexes.filter(({ columns }) => columns.includes(name)).map((index) => index.name),
  ...table.references.filter(({ columns }) => columns.includes(name)).map((reference) => reference.name),
  ...(table.expires === name ? ["expiry"] : []),
  ...(table.access.some(({ match = {} }) => Object.hasOwn(match, name)) ? ["access"] : []),
];

function fallback(table, column) {
  if (assignsKeys(table) && table.key[0] === column.name) {
    return muted("the next number");
  }
  return column.generate ? muted(GENERATORS[column.generate]) : column.default && valueElement(column, column.default);
}

const rules = (column) =>
  [
    column.min !== undefined && `at least ${column.min}`,
    column.max !== undefined && `at most ${column.max}`,
    column.maxBytes !== undefined && `up to ${count(column.maxBytes, "byte")}`,
    column.enum && `one of ${shorten(joined(column.enum))}`,
  ]
    .filter(Boolean)
    .join("; ");

function addColumn(table) {
  const form = columnForm({ name: "", type: "text", nullable: true }, false);
  return askToAlter({
    title: `Add a column to ${table.name}`,
    body: [form.element, html("p", { class: "muted" }, "Stored rows get the default, or else null.")],
    submit: "Add column",
    write: () => request("POST", tableUrl(table.name, "columns"), objectSource(form.read())),
  });
}

/** Only what was edited is sent, so the rest stays exactly as it is. */
function changeColumn(table, column) {
  const form = columnForm(column, table.key.includes(column.name));
  const before = form.read();
  const write = () => {
    const after = form.read();
    const edited = [...new Set([...before.keys(), ...after.keys()])].filter(
      (name) => before.get(name) !== after.get(name),
    );
    const changes = edited.map((name) => [name, after.get(name) ?? "null"]);
    const patch = async () => {
      await requireAsSeen(table, (each) => columnNamed(each, column.name));
      return request("PATCH", tableUrl(table.name, "columns", column.name), objectSource(changes));
    };
    return changes.length === 0 || unlessRegretted(respelling(column, JSON.parse(after.get("type"))), "Convert", patch);
  };
  return askToAlter({
    title: `Edit column ${column.name}`,
    body: [
      form.element,
      html("p", { class: "muted" }, "Nothing is rounded or cut: if a stored value does not fit, nothing changes."),
    ],
    submit: "Save",
    write,
  });
}

/** A text may spell one value in several ways, and the new type keeps only the value. */
function respelling({ name, type }, newType) {
  const loss = `Each value of ${name} keeps its meaning but not its spelling, for good: ${RESPELT[newType]}.`;
  return type !== newType && (type === "text" || type === "json") && newType in RESPELT ? [loss] : [];
}

async function dropColumn(table, { name }) {
  const filled = await countRows(table, [[`where.${name}`, "is.notnull"]]);
  const loss = `This deletes the values of ${name} in ${count(filled, "row")} for good.`;
  return askToDrop(`Drop column ${name}?`, [loss], () => request("DELETE", tableUrl(table.name, "columns", name)));
}
