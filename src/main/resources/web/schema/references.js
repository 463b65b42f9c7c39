// The references from a table and to it: listing, adding and dropping them.

import { request, sendJson, tableUrl } from "../core/api.js";
import { catalog, columnsNamed, tableNamed } from "../core/catalog.js";
import { referrers } from "../core/relations.js";
import { may } from "../core/rights.js";
import { href } from "../core/route.js";
import { joined } from "../core/values.js";
import { fill, html } from "../ui/dom.js";
import { button, card, field, input, linkButton, listing, select, warning } from "../ui/parts.js";
import { askToAlter, askToDrop } from "./alter.js";

const ON_DELETE = {
  restrict: "Refuse the delete",
  cascade: "Delete the referring rows",
  null: "Set the columns to null",
};

export function referencesCard(table, mayAlter) {
  const end = (name, columns) => {
    const isLink = name !== table.name && tableNamed(name);
    return [
      isLink ? html("a", { href: href({ table: name, page: "schema" }) }, name) : name,
      columns && ` (${joined(columns)})`,
    ];
  };
  const line = (name, reference, from, controls) => [
    `${from.name} ${reference.name}`,
    html("strong", {}, name),
    end(from.name, reference.columns),
    end(reference.table),
    ON_DELETE[reference.onDelete],
    controls,
  ];
  const dropper = ({ name }) => mayAlter && linkButton("Drop", `reference ${name}`, () => dropReference(table, name));
  const lines = [
    ...table.references.map((reference) => line(reference.name, reference, table, dropper(reference))),
    ...referrers(table)
      .filter(({ from }) => from !== table)
      .map((referrer) => line(referrer.inverse, referrer, referrer.from, null)),
  ];
  return card(
    "references",
    "References",
    mayAlter && button("Add reference", () => addReference(table), { id: "add-reference" }),
    listing(
      ["Name", "From", "To", "If that row is deleted", null],
      lines,
      "This table refers to none, and none refers to it.",
    ),
  );
}

function addReference(table) {
  const others = catalog.tables.map(({ name }) => name).filter((name) => may("schema", name));
  const other = select(
    { name: "table", onchange: fit },
    others,
    others.find((name) => name !== table.name),
  );
  const columns = html("div", { class: "fields" });
  const name = input({ name: "name", required: true });
  const inverse = input({ name: "inverse", placeholder: table.name });
  const onDelete = select({ name: "onDelete", onchange: warn }, Object.entries(ON_DELETE));
  const loss = html("div", { role: "status" });

  /** There is one choice for each column of the other table's key, among those of its type. */
  function fit() {
    const target = tableNamed(other.value);
    const choice = (key) => {
      const names = table.columns.filter(({ type }) => type === key.type).map((column) => column.name);
      const likeliest = names.find((each) => !table.key.includes(each) && each.endsWith(key.name));
      const control = select({ name: "column", required: true }, names, likeliest);
      return field(
        `The column that holds its ${key.name}`,
        control,
        names.length > 0 ? key.type : `none is ${key.type}`,
      );
    };
    fill(columns, columnsNamed(target, target.key).map(choice));
    warn();
  }

  function warn() {
    const effect = { cascade: "delete the rows", null: "empty those columns in the rows" }[onDelete.value];
    fill(loss, effect && warning(`Deleting a row of ${other.value} will ${effect} of ${table.name} that refer to it.`));
  }

  fit();
  const write = () =>
    sendJson("POST", tableUrl(table.name, "references"), {
      name: name.value,
      columns: [...columns.querySelectorAll("select")].map(({ value }) => value),
      table: other.value,
      onDelete: onDelete.value,
      inverse: inverse.value || undefined,
    });
  const names = html("div", { class: "pairs" }, field("Its name here", name), field("Its name in that table", inverse));
  return askToAlter({
    title: `Add a reference to ${table.name}`,
    body: [field("A row refers to one of", other), columns, names, field("If that row is deleted", onDelete), loss],
    submit: "Add reference",
    write,
  });
}

const dropReference = (table, name) =>
  askToDrop(`Drop reference ${name}?`, ["The values stay, but nothing will check that they refer to a row."], () =>
    request("DELETE", tableUrl(table.name, "references", name)),
  );
