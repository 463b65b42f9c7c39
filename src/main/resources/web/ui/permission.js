// What a key's grant and a table's rule have in common: some actions, on the rows that match.

import { fill, html } from "./dom.js";
import { badge, checkbox, input, muted, options, repeated } from "./parts.js";

let lists = 0;

export const actionBadges = (actions) => actions.map((action) => badge(action, action === "read" ? "plain" : ""));

/** From pairs of a column's name and the words for its value. */
export const describeMatch = (pairs) =>
  pairs.length === 0 ? muted("every row") : `where ${pairs.map((pair) => pair.join(" is ")).join(" and ")}`;

/** The `subject` is the control that says who or which table. `table()` gives the one whose columns are suggested. */
export function permissionForm({ subject, offered, actions, match, table, example }) {
  const boxes = offered.map((name) => checkbox(name, { name, checked: actions.includes(name) }));
  const names = html("datalist", { id: `match-columns-${++lists}` });
  const onfocus = () => fill(names, options(table()?.columns.map(({ name }) => name) ?? []));
  const matches = repeated("a match", match, ([name, text] = []) => {
    const common = { required: true };
    const column = input({
      ...common,
      name: "column",
      value: name,
      placeholder: "column",
      "aria-label": "Column",
      list: names.id,
      onfocus,
    });
    const value = input({
      ...common,
      name: "value",
      value: text,
      placeholder: example,
      "aria-label": "What it must equal",
    });
    return { content: [column, muted("is"), value], read: () => [column.value, value.value] };
  });
  return {
    element: html(
      "div",
      { class: "permission" },
      html("div", { class: "group" }, subject, boxes),
      names,
      matches.element,
    ),
    actions: () => offered.filter((name, i) => boxes[i].firstChild.checked),
    match: matches.read,
  };
}
