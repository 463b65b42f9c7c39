// The Rows tab: puts its parts together, and loads what the URL asks for.

import { arraySource } from "../core/json.js";
import { may } from "../core/rights.js";
import { alter, isAt, reload } from "../core/route.js";
import { countRows, selectRows } from "../core/rows.js";
import { FilterBar } from "../query/filter-bar.js";
import { fill, html, redraw } from "../ui/dom.js";
import { button, notice } from "../ui/parts.js";
import { ColumnMenu } from "./column-menu.js";
import { Details } from "./details.js";
import { addRow } from "./editor.js";
import { Facets } from "./facets.js";
import { footer } from "./footer.js";
import { Grid } from "./grid.js";
import { Live } from "./live.js";
import { Selection } from "./selection.js";
import { View } from "./view.js";

export default class RowsPage {
  #table;
  #view;
  #bar;
  #grid;
  #facets;
  #details;
  #selection;
  #live;
  #menu = new ColumnMenu();
  #footer = html("div", { class: "unboxed" });
  /** The page of rows on show, or null if its query failed, and the parameters that it was read with. */
  #page = null;
  #query = null;
  #total = null;
  /** The identity of the view, once all of it has been loaded. */
  #loaded = null;

  constructor(element, table) {
    const adder =
      may("insert", table.name) && button("Add row", () => this.#add(), { id: "add-row", class: "primary" });
    this.#table = table;
    if (!may("read", table.name)) {
      fill(element, notice("You may not read these rows", "Your grants on this table are for writing.", adder));
      return;
    }
    this.#bar = new FilterBar(table, this.#menu.element, adder);
    this.#selection = new Selection(table, () => this.#draw());
    this.#grid = new Grid(table, this.#selection);
    this.#facets = new Facets(table);
    this.#details = new Details(table, () => this.#grid.focus());
    this.#live = new Live(table);
    const sheet = html("div", { class: "sheet" }, this.#grid.element, this.#selection.element);
    const onkeydown = (event) => this.#details.closeOnEscape(event);
    const body = html("div", { class: "split-view", onkeydown }, sheet, this.#facets.element, this.#details.element);
    fill(element, this.#bar.element, body, html("div", { class: "bar footer" }, this.#live.element, this.#footer));
  }

  async show(query, { signal, fresh }) {
    if (!this.#bar) {
      return;
    }
    const view = new View(this.#table, query);
    if (JSON.stringify(view.filters) !== JSON.stringify(this.#view?.filters)) {
      this.#total = null;
      this.#selection.clear();
    }
    this.#view = view;
    this.#bar.show(query);
    try {
      if (!fresh && view.identity === this.#loaded) {
        this.#draw();
        await this.#details.show(view, signal);
      } else {
        await this.#load(fresh, signal);
      }
    } catch (error) {
      this.#live.stop(error, signal);
      throw error;
    }
    this.#live.follow(
      view.isLive,
      () => this.#page.position,
      () => this.#load(false, signal),
      signal,
    );
  }

  /** The rows come first, since the total and the facets may each take a scan. */
  async #load(fresh, signal) {
    const view = this.#view;
    this.#loaded = null;
    const parameters = [...view.selection, ...view.paging, ...view.embeds];
    const query = JSON.stringify(parameters);
    try {
      const [page] = await Promise.all([
        selectRows(this.#table, parameters, signal),
        this.#facets.suggest(fresh, signal),
      ]);
      // A column that has been renamed or dropped since would show as null in every row.
      if (!fresh && !page.rows.every((row) => view.fits(row))) {
        reload();
        signal.throwIfAborted();
      }
      this.#page = page;
    } catch (error) {
      // Rows of another query must not pass for this one's.
      if (!signal.aborted && (error.status === 400 || query !== this.#query)) {
        this.#page = null;
        fill(this.#facets.element);
        this.#draw();
      }
      throw error;
    }
    this.#query = query;
    this.#draw();
    const counted = async () => {
      const isAll = view.after === null && this.#page.next === null;
      this.#total = isAll ? this.#page.rows.length : await countRows(this.#table, view.filters, signal);
      this.#draw();
    };
    await Promise.all([counted(), this.#facets.show(view, signal), this.#details.show(view, signal)]);
    this.#loaded = view.identity;
  }

  #draw() {
    const view = this.#view;
    this.#menu.show(view, this.#facets.namesIn(view));
    this.#selection.show(view, this.#page?.rows ?? [], this.#total);
    this.#grid.show(view, this.#page?.rows);
    redraw(this.#footer, this.#page && footer(view, this.#page, this.#total));
  }

  /** The new row is opened, as it may lie on any page. */
  async #add() {
    const key = await addRow(this.#table);
    if (key && this.#bar && isAt(this.#table, "rows")) {
      await alter((query) => query.set("row", arraySource(key)), { fresh: true });
    }
  }
}
