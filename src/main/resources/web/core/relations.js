// The references from and to a table, and the links that follow them.

import { catalog, tableNamed } from "./catalog.js";
import { arraySource } from "./json.js";
import { may } from "./rights.js";
import { href } from "./route.js";
import { equalTo, keyOf } from "./rows.js";

const TELLING_NAME = /^((full|display|user)[_ ]?)?name$|^(title|label|subject)$/i;

/** Those that lead to a table which the caller may read. */
export const references = (table) =>
  table.references.filter((reference) => tableNamed(reference.table) && may("read", reference.table));

/** Each is a reference, with the table that it comes `from`. */
export const referrers = (table) =>
  catalog.tables.flatMap((from) =>
    from.references.filter((reference) => reference.table === table.name).map((reference) => ({ ...reference, from })),
  );

export const readableReferrers = (table) => referrers(table).filter(({ from }) => may("read", from.name));

/** The reference whose one column this is. */
export const referenceOn = (table, column) =>
  references(table).find(({ columns }) => columns.length === 1 && columns[0] === column.name);

/** The name of the column that best tells people which row of the other table is meant, if any does. */
export function labelColumn(reference) {
  const other = tableNamed(reference.table);
  const texts = other.columns.filter(({ name, type }) => type === "text" && !other.key.includes(name));
  return (texts.find(({ name }) => TELLING_NAME.test(name)) ?? texts[0])?.name;
}

/** The table with that row alone, opened. */
export const rowHref = (table, key) =>
  href({ table: table.name, query: [...equalTo(table.key, key), ["row", arraySource(key)]] });

/** Null if the row refers to nothing. */
export function referredHref(reference, row) {
  const key = reference.columns.map((name) => row.get(name));
  return key.includes("null") ? null : rowHref(tableNamed(reference.table), key);
}

export const referringFilters = (referrer, row) => equalTo(referrer.columns, keyOf(tableNamed(referrer.table), row));

export const referringHref = (referrer, row) =>
  href({ table: referrer.from.name, query: referringFilters(referrer, row) });

/** A sentence for each table whose rows a delete from this one may delete or change in turn. */
export function effectsOfDeleting(table, reached = new Set([table.name])) {
  return referrers(table).flatMap(({ from, onDelete, columns }) => {
    const which = `Rows of ${from.name} that refer to a deleted row of ${table.name}`;
    if (onDelete !== "cascade") {
      return onDelete === "null" ? [`${which} lose their ${columns.join(", ")}.`] : [];
    }
    const further = reached.has(from.name) ? [] : effectsOfDeleting(from, reached.add(from.name));
    return [`${which} are deleted too.`, ...further];
  });
}
