// A row's values, with a link wherever one refers to another row.

import { members } from "../core/json.js";
import { labelColumn, references, referredHref } from "../core/relations.js";
import { plain, shorten } from "../core/values.js";
import { html } from "../ui/dom.js";
import { muted, valueElement } from "../ui/parts.js";

const LABEL_CHARACTERS = 60;

/** Returns the function that gives this column's content for a row, with at most so many characters. */
export function cellsOf(table, column, most) {
  const reference = references(table).findLast(({ columns }) => columns.includes(column.name));
  const named = reference?.columns.at(-1) === column.name && labelColumn(reference);
  return (row) => {
    const value = valueElement(column, row.get(column.name), most);
    const href = reference && referredHref(reference, row);
    if (!href) {
      return value;
    }
    const embedded = (named && row.get(reference.name)) || "null";
    const label = embedded === "null" ? "null" : members(embedded).get(named);
    const content = label === "null" ? value : [muted(value), " ", shorten(plain(label), LABEL_CHARACTERS)];
    return html("a", { class: "reference", href, title: `Open in ${reference.table}` }, content);
  };
}

export const isReference = (table, column) => references(table).some(({ columns }) => columns.includes(column.name));
