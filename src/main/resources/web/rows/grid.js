// The table of rows. Tab stops in one row only, and the arrow keys move between rows.

import { hasOnlyKeys } from "../core/catalog.js";
import { arraySource } from "../core/json.js";
import { readableReferrers, referringHref } from "../core/relations.js";
import { may, mayOnRow } from "../core/rights.js";
import { altered, reload } from "../core/route.js";
import { keyOf } from "../core/rows.js";
import { isNumeric, isOrdered } from "../core/types.js";
import { keyLabel, shorten } from "../core/values.js";
import { html, redraw } from "../ui/dom.js";
import { linkButton, notice } from "../ui/parts.js";
import { cellsOf, isReference } from "./cells.js";
import { editRow } from "./editor.js";
import { setParameter } from "./view.js";

const CONTROLS = "a, button, input";
const FLASH = { backgroundColor: ["var(--flash)", "transparent"] };
const FLASH_MILLIS = 1_500;

export class Grid {
  #table;
  #selection;
  #grid = html("table", {
    id: "rows",
    "aria-label": "Rows",
    onkeydown: (event) => this.#move(event),
    onfocusin: ({ target }) => target.closest("tbody") && this.#makeCurrent(target.closest("tr")),
  });
  #empty = html("div", {});
  #current = null;
  /** The last query, and the values that each of its keys had. */
  #before = { query: null, values: new Map() };

  element = html("div", { class: "scroll grid" }, this.#grid, this.#empty);

  constructor(table, selection) {
    this.#table = table;
    this.#selection = selection;
  }

  /** Without rows, the query has failed. */
  show(view, rows) {
    const related = readableReferrers(this.#table);
    const columns = view.columns.map((column) => ({
      ...column,
      content: cellsOf(this.#table, column),
      style: isNumeric(column) && !isReference(this.#table, column) ? "number" : column.type,
    }));
    const headings = [
      this.#selection.isOffered && html("th", { class: "pick" }, this.#selection.pageBox()),
      columns.map((column) => this.#heading(view, column)),
      related.length > 0 && html("th", { scope: "col" }, "Related"),
      html("th", { class: "actions", "aria-label": "Actions" }),
    ];
    const lines = (rows ?? []).map((row) => this.#line(view, row, columns, related));
    const query = JSON.stringify([view.selection, view.paging]);
    const current = this.#current;
    const place = query === this.#before.query ? (current?.sectionRowIndex ?? 0) : 0;
    const held = current?.contains(document.activeElement) && current;
    redraw(this.#grid, html("thead", {}, html("tr", {}, headings)), html("tbody", {}, lines));
    redraw(this.#empty, rows?.length === 0 && this.#nothing(view));
    const drawn = [...this.#grid.tBodies[0].rows];
    // Closing the open row leads back to it. A row that has gone is succeeded by the one in its place.
    const opened = drawn.find((line) => line.hasAttribute("aria-current"));
    this.#makeCurrent([held, opened, current, drawn[place], drawn.at(-1)].find((line) => line?.isConnected));
    if (held && !held.isConnected) {
      this.focus({ preventScroll: true });
    }
    this.#showWhatChanged(query, rows ?? [], drawn);
  }

  focus(options) {
    this.#current?.querySelector(".open").focus(options);
  }

  #heading(view, column) {
    const place = view.sorts.findIndex((sort) => sort.column === column.name);
    const order = place >= 0 && (view.sorts[place].descending ? "descending" : "ascending");
    const onclick = (event) => view.sortBy(column.name, event.shiftKey);
    const name = html("span", { class: "name" }, column.name);
    const rank = order && view.sorts.length > 1 && place + 1;
    return html(
      "th",
      { scope: "col", class: column.style, "data-key": column.name, "aria-sort": order },
      isOrdered(column)
        ? html(
            "button",
            { class: "sort", title: "Sort; with Shift, also by this", onclick },
            name,
            html("sup", {}, rank),
          )
        : name,
      html("small", {}, this.#table.key.includes(column.name) ? `${column.type} · key` : column.type),
    );
  }

  #line(view, row, columns, related) {
    const key = keyOf(this.#table, row);
    const id = arraySource(key);
    const name = `row ${shorten(keyLabel(key))}`;
    const edit = async () => (await editRow(this.#table, key)) && reload();
    const onclick = ({ target }) =>
      !target.closest(`${CONTROLS}, .pick`) && getSelection().isCollapsed && setParameter("row", id);
    const link = (referrer) => html("a", { class: "relation", href: referringHref(referrer, row) }, referrer.inverse);
    return html(
      "tr",
      { "data-key": id, "aria-current": view.opened !== null && arraySource(view.opened) === id && "true", onclick },
      this.#selection.isOffered && html("td", { class: "pick" }, this.#selection.box(id, name)),
      columns.map((column) =>
        html("td", { class: `value ${column.style}`, "data-key": column.name }, column.content(row)),
      ),
      related.length > 0 && html("td", { class: "related" }, related.map(link)),
      html(
        "td",
        { class: "actions" },
        mayOnRow("update", this.#table, row) && !hasOnlyKeys(this.#table) && linkButton("Edit", name, edit),
        html(
          "a",
          { class: "open", href: altered((query) => query.set("row", id)), "aria-label": `Open ${name}` },
          "Open",
        ),
      ),
    );
  }

  #nothing(view) {
    if (view.after !== null) {
      return notice("No rows are left on this page", "Those that were here have been changed or deleted.");
    }
    return view.filters.length > 0
      ? notice("No row matches", "Take a filter away, or search for less.")
      : notice("No rows yet", may("insert", this.#table.name) && "Add one, or drop a file on this page.");
  }

  /** Another query starts at the top. Under the same one, a row that is new or different lights up. */
  #showWhatChanged(query, rows, lines) {
    const values = new Map(rows.map((row, i) => [lines[i].dataset.key, [...row.values()].join()]));
    if (query !== this.#before.query) {
      this.element.scrollTop = 0;
    } else if (!matchMedia("(prefers-reduced-motion: reduce)").matches) {
      lines
        .filter(({ dataset }) => values.get(dataset.key) !== this.#before.values.get(dataset.key))
        .forEach((line) => line.animate(FLASH, FLASH_MILLIS));
    }
    this.#before = { query, values };
  }

  #makeCurrent(current) {
    this.#current = current;
    for (const line of this.#grid.tBodies[0].rows) {
      line.querySelectorAll(CONTROLS).forEach((control) => (control.tabIndex = line === current ? 0 : -1));
    }
  }

  #move(event) {
    const line = event.target.closest("tbody tr");
    const target =
      line &&
      {
        ArrowDown: line.nextSibling,
        ArrowUp: line.previousSibling,
        Home: line.parentNode.firstChild,
        End: line.parentNode.lastChild,
      }[event.key];
    if (target) {
      event.preventDefault();
      const cell = event.target.closest("td");
      const place = [...cell.querySelectorAll(CONTROLS)].indexOf(event.target);
      (target.cells[cell.cellIndex].querySelectorAll(CONTROLS)[place] ?? target.querySelector(".open")).focus();
    }
  }
}
