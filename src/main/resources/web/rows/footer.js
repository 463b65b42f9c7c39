// Which rows these are, the ways to take them elsewhere, and the pager.

import { tableUrl, withQuery } from "../core/api.js";
import { count } from "../core/values.js";
import { exportQuery } from "../query/export.js";
import { refine } from "../query/filters.js";
import { copyAsCurl } from "../ui/copy.js";
import { html } from "../ui/dom.js";
import { button, select } from "../ui/parts.js";
import { PAGE_SIZES } from "./view.js";

/** The total is null until it has been counted. */
export function footer(view, { rows, next }, total) {
  const url = tableUrl(view.table.name, "rows");
  const query = [...view.selection, ...view.projection];
  const which = view.filters.length > 0 ? "Every row that matches the filters" : "Every row";
  const save = () => exportQuery(view.table.name, `${which}, in the order and with the columns on show.`, url, query);
  const sizes = [...new Set([...PAGE_SIZES, view.size])].sort((a, b) => a - b).map((size) => [size, `${size} a page`]);
  const onchange = ({ target }) => refine((each) => each.set("limit", target.value));
  // A button that is disabled outright would drop the focus on the last page.
  const turner = (id, label, isOpen, turn) =>
    button(label, () => isOpen && turn(), { id, "aria-disabled": !isOpen && "true" });
  return [
    html("span", { id: "rows-range", role: "status" }, range(view, rows.length, total)),
    html(
      "span",
      { class: "group end outlets" },
      button("Export", save, { id: "export", class: "quiet" }),
      button("Copy as curl", () => copyAsCurl(withQuery(url, [...query, ...view.paging])), {
        id: "curl",
        class: "quiet",
      }),
    ),
    html(
      "span",
      { class: "group pager" },
      select({ id: "page-size", "aria-label": "Rows on a page", onchange }, sizes, view.size),
      turner("previous-rows", "Previous", view.page > 1, () => view.turnBack()),
      turner("next-rows", "Next", next !== null, () => view.turnTo(view.page + 1, next)),
    ),
  ];
}

function range(view, shown, total) {
  const first = (view.page - 1) * view.size + 1;
  const span = [first, first + shown - 1].map((number) => number.toLocaleString("en")).join("–");
  const all = total === null ? "…" : count(total, view.filters.length > 0 ? "matching row" : "row");
  return shown === 0 || shown === total ? all : `${span} of ${all}`;
}
