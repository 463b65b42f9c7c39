// What the URL asks of the rows' page, and the changes to it.

import { itemsIfArray } from "../core/json.js";
import { labelColumn, references } from "../core/relations.js";
import { alter } from "../core/route.js";
import { selectRows } from "../core/rows.js";
import { isOrdered } from "../core/types.js";
import { filtersOf, refine } from "../query/filters.js";

export const PAGE_SIZES = [25, 50, 100, 250];

const USUAL_PAGE_SIZE = 50;
const MOST_EMBEDS = 8;

export class View {
  constructor(table, query) {
    const orders = query.getAll("order");
    const sorted = query.has("sort") ? query.getAll("sort") : [table.key[0]];
    const size = Number(query.get("limit"));
    const key = itemsIfArray(query.get("row"));
    const isCountable = (name) => table.columns.some((column) => column.name === name && isOrdered(column));
    this.table = table;
    this.query = query;
    this.filters = filtersOf(query);
    this.sorts = sorted.map((column, i) => ({ column, descending: (orders[i] ?? orders[0]) === "desc" }));
    this.columns = table.columns.filter(({ name }) => !query.getAll("hide").includes(name));
    this.size = Number.isInteger(size) && size > 0 ? Math.min(size, PAGE_SIZES.at(-1)) : USUAL_PAGE_SIZE;
    this.after = query.get("after");
    this.page = this.after === null ? 1 : Math.max(2, parseInt(query.get("page")) || 2);
    this.isLive = query.get("live") !== "off";
    /** The key of the row whose details are open. */
    this.opened = key?.length === table.key.length ? key : null;
    /** Null if the page is to choose them. An empty name says that there are none. */
    this.facets = query.has("facet") ? [...new Set(query.getAll("facet"))].filter(isCountable) : null;
  }

  /** The parameters for the rows of all pages, in order. */
  get selection() {
    return [...this.filters, ...[...this.query].filter(([name]) => name === "sort" || name === "order")];
  }

  /** Two views with the same identity need the same rows, total and facets. */
  get identity() {
    return JSON.stringify([this.selection, this.paging, this.facets]);
  }

  get paging() {
    return [["limit", this.size], ...(this.after === null ? [] : [["after", this.after]])];
  }

  /** The parameters for only the columns on show. */
  get projection() {
    return this.columns.length < this.table.columns.length ? this.columns.map(({ name }) => ["select", name]) : [];
  }

  /** The parameters for the referred rows that have something to be called by. */
  get embeds() {
    const named = references(this.table).filter(labelColumn);
    return named.slice(0, MOST_EMBEDS).map(({ name }) => ["embed", name]);
  }

  /** Whether the row, read with the embeds, has the columns that this view knows of. */
  fits(row) {
    const { columns } = this.table;
    return row.size === columns.length + this.embeds.length && columns.every(({ name }) => row.has(name));
  }

  /** A second click turns the order round. With `also`, the column breaks the ties of the others. */
  sortBy(column, also) {
    const old = this.sorts.find((sort) => sort.column === column);
    const sort = { column, descending: old !== undefined && !old.descending };
    const others = also && this.query.has("sort") ? this.sorts : [];
    const sorts = others.includes(old) ? others.map((each) => (each === old ? sort : each)) : [...others, sort];
    return refine((query) => {
      query.delete("sort");
      query.delete("order");
      sorts.forEach((each) => query.append("sort", each.column));
      sorts.forEach((each) => query.append("order", each.descending ? "desc" : "asc"));
    });
  }

  turnTo(page, after) {
    return refine((query) => after !== null && Object.entries({ page, after }).forEach((each) => query.set(...each)));
  }

  /** A token leads only forward, so that of the page before comes from passing over the keys above it. */
  async turnBack() {
    const above = [...this.selection, ["select", this.table.key[0]], ["limit", (this.page - 2) * this.size]];
    return this.turnTo(this.page - 1, this.page > 2 ? (await selectRows(this.table, above)).next : null);
  }
}

export const setFacets = (names) => setParameter("facet", ...(names.length > 0 ? names : [""]));

/** Sets a parameter that leaves the page of rows as it is. No values remove it. */
export const setParameter = (name, ...values) =>
  alter((query) => {
    query.delete(name);
    values.forEach((value) => query.append(name, value));
  });
