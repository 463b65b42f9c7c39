// The search box, the form that adds a filter, and a chip for each filter that is set.

import { columnNamed } from "../core/catalog.js";
import { here } from "../core/route.js";
import { requireShape, TYPES } from "../core/types.js";
import { fill, html, redraw, reporting } from "../ui/dom.js";
import { button, input, options, problemLine, select } from "../ui/parts.js";
import { filtersOf, oneOf, refine, setList, splitList } from "./filters.js";
import { describeFilters, operatorsFor, takesList, takesValue } from "./operators.js";

const TYPING_MILLIS = 200;

export class FilterBar {
  #table;
  #typing = null;
  #search = input({
    id: "search",
    type: "search",
    placeholder: "Search",
    "aria-label": "Search the text columns",
    "aria-keyshortcuts": "/",
    oninput: () => this.#searchSoon(),
  });
  #column;
  #operator = select({ id: "filter-operator", "aria-label": "Filter operator", onchange: () => this.#fitValue() }, []);
  #value = input({ id: "filter-value", "aria-label": "Filter value", list: "filter-choices" });
  #choices = html("datalist", { id: "filter-choices" });
  #chips = html("div", { id: "filters", class: "chips group" });
  #problem = problemLine("filter-problem");

  /** The controls are the page's own, and go at the end of the bar. */
  constructor(table, ...controls) {
    this.#table = table;
    const names = table.columns.map(({ name }) => name);
    this.#column = select({ id: "filter-column", "aria-label": "Filter column", onchange: () => this.#fit() }, names);
    this.#search.hidden = !table.columns.some(({ type }) => type === "text");
    const onsubmit = (event) => {
      event.preventDefault();
      reporting(this.#problem, () => this.#add());
    };
    const parts = [this.#column, this.#operator, this.#value, this.#choices];
    const form = html("form", { class: "joined", onsubmit }, parts, html("button", { id: "add-filter" }, "Filter"));
    const bar = html("div", { class: "bar" }, this.#search, form, html("span", { class: "group end" }, controls));
    this.element = html("div", { class: "filter-bar" }, bar, this.#problem, this.#chips);
    this.#fit();
  }

  show(query) {
    if (this.#typing === null) {
      this.#search.value = query.get("search") ?? "";
    }
    const filters = describeFilters(query);
    const chip = ({ text, parameters }) =>
      button(text, () => this.#remove(parameters), { class: "chip", "aria-label": `Remove the filter ${text}` });
    const clear = button("Clear all", () => this.#remove(filtersOf(query)), { id: "clear-filters", class: "link" });
    redraw(this.#chips, filters.map(chip), filters.length > 1 && clear);
  }

  /** One search is one step for Back, however many pauses it was typed with. */
  #searchSoon() {
    clearTimeout(this.#typing);
    this.#typing = setTimeout(() => {
      this.#typing = null;
      const words = this.#search.value;
      const isEmpty = words.trim() === "";
      if (this.element.isConnected) {
        const replace = !isEmpty && here().query.has("search");
        refine((query) => (isEmpty ? query.delete("search") : query.set("search", words)), { replace });
      }
    }, TYPING_MILLIS);
  }

  #fit() {
    const column = columnNamed(this.#table, this.#column.value);
    fill(this.#operator, options(operatorsFor(column)));
    fill(this.#choices, options(column.enum ?? (column.type === "boolean" ? ["true", "false"] : [])));
    this.#fitValue();
  }

  #fitValue() {
    const operator = this.#operator.value;
    const { example = "value" } = TYPES[columnNamed(this.#table, this.#column.value).type];
    this.#value.disabled = !takesValue(operator);
    this.#value.placeholder = !takesValue(operator) ? "" : takesList(operator) ? "one, another" : example;
  }

  /** What does not fit the column stays in the box, to be mended. */
  #add() {
    const column = columnNamed(this.#table, this.#column.value);
    const operator = this.#operator.value;
    const text = column.type === "text" ? this.#value.value : this.#value.value.trim();
    const values = !takesValue(operator) ? [] : takesList(operator) ? splitList(text) : [text];
    if (takesList(operator) && values.length === 0) {
      throw new Error('List the values with commas between them, as in WA, OR, "Washington, DC".');
    }
    // A date stands for its midnight.
    values
      .filter((value) => column.type !== "timestamp" || !TYPES.date.shape.test(value))
      .forEach((value) => requireShape(column, value));
    this.#value.value = "";
    refine((query) => {
      if (operator === "in" || operator === "eq") {
        setList(query, column.name, values);
        return;
      }
      const negated = () => oneOf(values).map((filter) => `not.${filter.replace(/^eq/, "in")}`);
      for (const filter of operator === "not.in" ? negated() : [[operator, ...values].join(".")]) {
        query.delete(`where.${column.name}`, filter);
        query.append(`where.${column.name}`, filter);
      }
    });
  }

  #remove(parameters) {
    this.#column.focus();
    refine((query) => parameters.forEach((parameter) => query.delete(...parameter)));
  }
}
