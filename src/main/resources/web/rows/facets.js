// The commonest values of some columns, with their counts. Ticking one filters by it.

import { columnNamed } from "../core/catalog.js";
import { labelColumn, referenceOn } from "../core/relations.js";
import { aggregate } from "../core/rows.js";
import { plain, shorten } from "../core/values.js";
import { categoriesOf } from "../query/categories.js";
import { isListOf, listOf, refine, setList } from "../query/filters.js";
import { fill, html, redraw } from "../ui/dom.js";
import { button, muted, valueElement } from "../ui/parts.js";
import { setFacets } from "./view.js";

const SUGGESTED = 4;
const FIRST_VALUES = 6;
const MORE_VALUES = 25;

export class Facets {
  #table;
  #suggested = null;
  /** For each column, the groups that were last read, and how many to ask for. */
  #groups = new Map();
  #limits = new Map();
  /** The latest view and its signal. */
  #asked = null;

  element = html("aside", { id: "facets", class: "facets", "aria-label": "Facets" });

  constructor(table) {
    this.#table = table;
  }

  namesIn(view) {
    return view.facets ?? this.#suggested ?? [];
  }

  /** Once there are suggestions they stay, so that the page keeps its shape. */
  async suggest(fresh, signal) {
    if (this.#suggested === null || (fresh && this.#suggested.length === 0)) {
      this.#suggested = (await categoriesOf(this.#table, signal)).slice(0, SUGGESTED);
    }
  }

  /** One at a time, as each may be a scan. */
  async show(view, signal) {
    this.#asked = { view, signal };
    this.#draw();
    try {
      for (const name of this.namesIn(view)) {
        await this.#load(name);
      }
    } catch (error) {
      // Counts under other filters must not pass for these.
      if (!signal.aborted) {
        this.#groups.clear();
        fill(this.element);
      }
      throw error;
    }
  }

  /** A column's own list is left out of its counts, or no second value could be ticked. */
  async #load(name) {
    const { view, signal } = this.#asked;
    const reference = referenceOn(this.#table, { name });
    const label = reference && labelColumn(reference) && `${reference.name}.${labelColumn(reference)}`;
    const parameters = [
      ...view.filters.filter((filter) => !isListOf(name, filter)),
      ...[name, label].filter(Boolean).map((column) => ["group", column]),
      ...Object.entries({ sort: "count", order: "desc", limit: this.#limits.get(name) ?? FIRST_VALUES }),
    ];
    const { rows, next } = await aggregate(this.#table, parameters, signal);
    const read = ({ group, result }) => ({
      source: group.get(name),
      label: group.get(label),
      rows: Number(result("count")),
    });
    this.#groups.set(name, { values: rows.map(read), hasMore: next !== null });
    this.#draw();
  }

  #draw() {
    const { view } = this.#asked;
    redraw(
      this.element,
      this.namesIn(view).map((name) => this.#facet(view, columnNamed(this.#table, name))),
    );
  }

  #facet(view, column) {
    const { name } = column;
    const { values = [], hasMore = false } = this.#groups.get(name) ?? {};
    const ticked = listOf(view.query, name);
    const others = this.namesIn(view).filter((each) => each !== name);
    const close = () => setFacets(others);
    const more = () => {
      this.#limits.set(name, values.length + MORE_VALUES);
      return this.#load(name);
    };
    return html(
      "section",
      { "data-key": name, "aria-label": name },
      html(
        "header",
        {},
        html("h3", {}, name),
        button("×", close, { class: "quiet end", "aria-label": `Close the facet ${name}` }),
      ),
      values.map((value) => line(column, value, ticked, values[0].rows)),
      values.length === 0 && muted(this.#groups.has(name) ? "No values" : "Counting…"),
      hasMore && button("More", more, { class: "link", "aria-label": `More values of ${name}` }),
    );
  }
}

function line(column, { source, label = "null", rows }, ticked, most) {
  const value = source === "null" ? null : plain(source);
  const onchange = ({ target }) => refine((query) => toggle(query, column.name, value, target.checked));
  return html(
    "label",
    { class: "facet-value", "data-key": source },
    html("input", { type: "checkbox", checked: ticked.includes(value), onchange }),
    html("span", { class: "name" }, label === "null" ? valueElement(column, source) : shorten(plain(label))),
    html("span", { class: "muted" }, rows.toLocaleString("en")),
    html("progress", { value: rows, max: most, "aria-hidden": "true" }),
  );
}

/** No list can hold a null, so it is ticked alone. */
function toggle(query, column, value, isTicked) {
  const others = listOf(query, column).filter((each) => each !== value && each !== null && value !== null);
  setList(query, column, isTicked ? [...others, value] : others);
}
