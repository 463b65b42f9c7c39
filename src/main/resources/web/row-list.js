// The table of rows, with its filters, order and pages.

import { byId, count, fill, html, options, reporting } from "./dom.js";
import { exportRows } from "./export.js";
import { hasOnlyKeys } from "./row-editor.js";
import { keyOf, selectRows } from "./rows.js";
import { isNumeric, keyLabel, shorten, valueElement } from "./values.js";

const PAGE_ROWS = 25;
const OPERATORS = new Map([
  ["eq", "="],
  ["ne", "≠"],
  ["lt", "<"],
  ["lte", "≤"],
  ["gt", ">"],
  ["gte", "≥"],
  ["prefix", "starts with"],
  ["icontains", "contains"],
  ["in", "is one of"],
  ["is.null", "is null"],
  ["is.notnull", "is not null"],
]);

const takesValue = (operator) => !operator.startsWith("is.");

export class RowList {
  #actions;
  #table = null;
  #total = 0;
  #query = null;
  #next = null;
  #loads = 0;

  /** The actions are add, and locate, edit and remove, which are given a row. */
  constructor(actions) {
    this.#actions = actions;
    const operator = fill(byId("filter-operator"), options([...OPERATORS]));
    operator.onchange = () => (byId("filter-value").disabled = !takesValue(operator.value));
    byId("filter-form").onsubmit = (event) => {
      event.preventDefault();
      this.#addFilter();
    };
    byId("add-row").onclick = () => this.#act(actions.add);
    byId("export").onclick = () => exportRows(this.#table, selection(this.#query), this.#query.filters.length > 0);
    byId("next-rows").onclick = () => this.#change({ starts: [...this.#query.starts, this.#next] });
    byId("previous-rows").onclick = () => this.#change({ starts: this.#query.starts.slice(0, -1) });
  }

  /** Keeps its place for as long as the table's definition stays the same. */
  show(table, total) {
    if (JSON.stringify(table) !== JSON.stringify(this.#table)) {
      this.#query = { filters: [], sort: table.key[0], descending: false, starts: [] };
      fill(byId("filter-column"), options(table.columns.map(({ name }) => [name, name])));
      fill(byId("rows"));
    }
    this.#table = table;
    this.#total = total;
    return this.#change({ starts: this.#query.starts });
  }

  #addFilter() {
    const [column, operator, value] = ["column", "operator", "value"].map((part) => byId(`filter-${part}`).value);
    const filter = { column, operator, value: takesValue(operator) ? value : null };
    this.#change({ filters: [...this.#query.filters, filter] });
  }

  /** A query that the server refuses is not adopted. `starts` holds the token of each page after the first. */
  #change(changes) {
    const query = { ...this.#query, starts: [], ...changes };
    const load = ++this.#loads;
    return reporting(byId("rows-problem"), async () => {
      const { rows, next } = await selectRows(this.#table, parameters(query));
      if (load !== this.#loads) {
        return;
      }
      if (rows.length === 0 && query.starts.length > 0) {
        await this.#change({ ...query, starts: query.starts.slice(0, -1) });
        return;
      }
      this.#query = query;
      this.#next = next;
      this.#draw(rows);
    });
  }

  #draw(rows) {
    const { filters, starts } = this.#query;
    const buttons = () => [...byId("rows").querySelectorAll("button")];
    const focused = buttons().indexOf(document.activeElement);
    const headings = this.#table.columns.map((column) => this.#heading(column));
    fill(
      byId("rows"),
      html("thead", {}, html("tr", {}, headings, html("th", { "aria-label": "Actions" }))),
      html(
        "tbody",
        {},
        rows.map((row) => this.#line(row)),
      ),
    );
    // The keyboard keeps its place although every button is new.
    buttons()[Math.min(focused, buttons().length - 1)]?.focus({ preventScroll: true });
    fill(
      byId("filters"),
      filters.map((filter) => this.#chip(filter)),
    );
    const first = starts.length * PAGE_ROWS + 1;
    const range = `${first}–${first + rows.length - 1} of ${filters.length ? "the matching rows" : count(this.#total, "row")}`;
    const none = filters.length ? "No row matches." : "No rows yet. Add one, or drop a file on this page.";
    fill(byId("rows-range"), rows.length ? range : none);
    byId("previous-rows").disabled = starts.length === 0;
    byId("next-rows").disabled = this.#next === null;
  }

  #heading(column) {
    const { key } = this.#table;
    const { sort, descending } = this.#query;
    const sorted = sort === column.name;
    const sortable = column.type !== "json";
    const onclick = () => this.#change({ sort: column.name, descending: sorted && !descending });
    return html(
      "th",
      {
        scope: "col",
        class: isNumeric(column) && "number",
        "aria-sort": sorted && (descending ? "descending" : "ascending"),
      },
      sortable
        ? html("button", { class: "name sort", onclick }, column.name)
        : html("span", { class: "name" }, column.name),
      html("small", {}, key.includes(column.name) ? `${column.type} key` : column.type),
    );
  }

  #line(row) {
    const name = shorten(keyLabel(keyOf(this.#table, row)));
    const button = (label, action) =>
      html(
        "button",
        { class: "link", "aria-label": `${label} row ${name}`, onclick: () => this.#act(action, row) },
        label,
      );
    const { locate, edit, remove } = this.#actions;
    return html(
      "tr",
      {},
      this.#table.columns.map((column) =>
        html("td", { class: isNumeric(column) && "number" }, valueElement(column, row.get(column.name) ?? "null")),
      ),
      html(
        "td",
        { class: "actions" },
        button("Locate", locate),
        !hasOnlyKeys(this.#table) && button("Edit", edit),
        button("Delete", remove),
      ),
    );
  }

  #chip(filter) {
    const text = [filter.column, OPERATORS.get(filter.operator), filter.value === "" ? '""' : filter.value]
      .join(" ")
      .trim();
    const onclick = () => {
      byId("filter-column").focus();
      this.#change({ filters: this.#query.filters.filter((each) => each !== filter) });
    };
    return html("button", { class: "chip", "aria-label": `Remove the filter ${text}`, onclick }, text);
  }

  async #act(action, row) {
    const problem = byId("rows-problem");
    await reporting(problem, () => action(row));
    if (problem.hasChildNodes()) {
      problem.scrollIntoView({ block: "nearest" });
    }
  }
}

function parameters(query) {
  return [...selection(query), ["limit", PAGE_ROWS], ...query.starts.slice(-1).map((token) => ["after", token])];
}

function selection({ filters, sort, descending }) {
  return [
    ...filters.map(({ column, operator, value }) => [
      `where.${column}`,
      value === null ? operator : `${operator}.${value}`,
    ]),
    ["sort", sort],
    ["order", descending ? "desc" : "asc"],
  ];
}
