// One row in full, with the rows that refer to it and its places in the trees.

import { hasOnlyKeys } from "../core/catalog.js";
import { arraySource, indented } from "../core/json.js";
import { readableReferrers, referringFilters, referringHref } from "../core/relations.js";
import { mayOnRow, readsEveryRow } from "../core/rights.js";
import { alter, href, isAt, reload } from "../core/route.js";
import { countRows, equalTo, selectRows } from "../core/rows.js";
import { count, keyLabel, shorten } from "../core/values.js";
import { html, redraw } from "../ui/dom.js";
import { button, facts } from "../ui/parts.js";
import { cellsOf } from "./cells.js";
import { editRow, removeRow } from "./editor.js";

export class Details {
  #table;
  #onClose;
  #shown = null;

  element = html("aside", {
    id: "details",
    class: "details",
    "aria-label": "The open row",
    tabindex: -1,
    hidden: true,
  });

  constructor(table, onClose) {
    this.#table = table;
    this.#onClose = onClose;
  }

  /** The row is read by itself, as it need not be on the page. */
  async show({ opened: key, embeds }, signal) {
    if (key === null) {
      this.#shown = null;
      this.element.hidden = true;
      return;
    }
    const table = this.#table;
    const [row] = (await selectRows(table, [...equalTo(table.key, key), ...embeds], signal)).rows;
    const related = row ? readableReferrers(table) : [];
    const counts = await Promise.all(related.map((each) => countRows(each.from, referringFilters(each, row), signal)));
    const relation = (referrer, i) => [
      referrer.inverse,
      html("a", { href: referringHref(referrer, row) }, count(counts[i], "row")),
    ];
    const title = html("h2", {}, `Row ${shorten(keyLabel(key))}`);
    redraw(
      this.element,
      html(
        "header",
        {},
        title,
        button("Close", () => this.#close(), { id: "close-row", class: "quiet end" }),
      ),
      row ? [this.#actions(key, row), this.#values(row)] : html("p", { class: "muted" }, "There is no such row now."),
      related.length > 0 && [html("h3", {}, "Referred to by"), facts(related.map(relation))],
      row && readsEveryRow(table.name) && [html("h3", {}, "Find it in a tree"), this.#places(row)],
    );
    this.element.hidden = false;
    if (this.#shown !== arraySource(key)) {
      this.#shown = arraySource(key);
      this.element.focus();
    }
  }

  closeOnEscape({ key }) {
    return key === "Escape" && this.#shown !== null && this.#close();
  }

  #actions(key, row) {
    const table = this.#table;
    const edit = async () => (await editRow(table, key)) && reload();
    const remove = async () =>
      (await removeRow(table, key)) && (isAt(table, "rows") ? this.#close({ fresh: true }) : reload());
    return html(
      "div",
      { class: "group" },
      mayOnRow("update", table, row) && !hasOnlyKeys(table) && button("Edit", edit, { id: "edit-row" }),
      mayOnRow("delete", table, row) && button("Delete", remove, { id: "delete-row", class: "risky" }),
    );
  }

  #values(row) {
    const content = (column) =>
      column.type === "json" && row.get(column.name) !== "null"
        ? html("pre", {}, indented(row.get(column.name)))
        : cellsOf(this.#table, column, Infinity)(row);
    return facts(this.#table.columns.map((column) => [column.name, content(column)]));
  }

  #places(row) {
    const { name: table, key, indexes } = this.#table;
    const link = (label, columns, ...more) => {
      const entry = arraySource([...columns, ...key].map((name) => row.get(name)));
      return html(
        "a",
        { class: "relation", href: href({ table, page: "tree", query: [...more, ["key", entry]] }) },
        label,
      );
    };
    const inIndexes = indexes
      .filter(({ search }) => !search)
      .map(({ name, columns }) => link(name, columns, ["index", name]));
    return html("div", { id: "locate", class: "group" }, link("by key", []), inIndexes);
  }

  async #close(options) {
    await alter((query) => query.delete("row"), options);
    this.#onClose();
  }
}
