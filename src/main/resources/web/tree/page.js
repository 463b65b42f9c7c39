// The Tree tab. The URL names the index, if it is not the table's own tree, and the key that is looked up.

import { itemsIfArray } from "../core/json.js";
import { go } from "../core/route.js";
import { joined } from "../core/values.js";
import { fill, html, svg } from "../ui/dom.js";
import { problemLine, select } from "../ui/parts.js";
import { KeyForm } from "./key-form.js";
import { TreePanel } from "./panel.js";
import { Tree } from "./tree.js";

const HELP = "The tree. Arrow keys pan, plus and minus zoom, 0 fits, and Tab reaches its pages.";

export default class TreePage {
  #table;
  #choice;
  #panel;
  #form;

  constructor(element, table) {
    const trees = [
      ["", `By key: ${joined(table.key)}`],
      ...table.indexes.map(({ name }) => [name, `Index ${name}`]),
    ];
    const onchange = ({ target }) =>
      go({ table: table.name, page: "tree", query: target.value ? { index: target.value } : {} });
    const problem = problemLine("tree-problem");
    this.#table = table;
    this.#choice = select({ id: "tree-choice", "aria-label": "Tree to draw", onchange }, trees);
    const bar = html("div", { class: "bar" }, this.#choice, html("dl", { id: "totals" }));
    fill(element, bar, problem, stage(), html("div", { id: "story", role: "status" }));
    this.#panel = new TreePanel((id) => element.querySelector(`#${id}`));
    this.#form = new KeyForm(this.#panel, problem);
    bar.append(this.#form.element);
  }

  async show(query, { signal, fresh }) {
    const key = itemsIfArray(query.get("key"));
    if (fresh || key === null || query.get("index") !== this.#panel.tree?.index) {
      this.#choice.value = query.get("index") ?? "";
      const tree = await Tree.open(this.#table, query.get("index"));
      signal.throwIfAborted();
      this.#form.show(tree);
      await this.#panel.show(tree);
      signal.throwIfAborted();
    }
    if (key !== null) {
      const known = key.slice(0, this.#panel.tree.columns.length);
      this.#form.take(known);
      await this.#panel.lookUp(known);
    }
  }
}

function stage() {
  const zoom = html(
    "div",
    { class: "zoom" },
    html("button", { id: "zoom-out", "aria-label": "Zoom out" }, "−"),
    html("button", { id: "zoom-in", "aria-label": "Zoom in" }, "+"),
    html("button", { id: "zoom-fit" }, "Fit"),
  );
  const picture = svg("svg", { id: "tree", tabindex: 0, role: "group", "aria-label": HELP }, svg("g", { id: "scene" }));
  return html(
    "div",
    { class: "stage" },
    html("div", { class: "canvas" }, picture, zoom),
    html("aside", { id: "page", "aria-label": "Decoded page", tabindex: -1, hidden: true }),
  );
}
