// The fields and buttons that look up, insert, edit and delete a key of the tree on show.

import { assignsKeys, hasOnlyKeys } from "../core/catalog.js";
import { arraySource } from "../core/json.js";
import { may } from "../core/rights.js";
import { alter, here, rewrite } from "../core/route.js";
import { requireShape } from "../core/types.js";
import { keyLabel, plain, toSource } from "../core/values.js";
import { addRow, editRow, removeRow } from "../rows/editor.js";
import { fill, html, reporting } from "../ui/dom.js";
import { input } from "../ui/parts.js";

export class KeyForm {
  #panel;
  #problem;
  #tree = null;
  #inputs = [];

  element = html("form", {
    id: "key-form",
    class: "group end",
    onsubmit: (event) => {
      event.preventDefault();
      this.#run(() => alter((query) => query.set("key", arraySource(this.#key()))));
    },
  });

  constructor(panel, problem) {
    this.#panel = panel;
    this.#problem = problem;
  }

  /** A row has many entries in a search index, so there a write has no one path to show. */
  show(tree) {
    const { table } = (this.#tree = tree);
    const watch = (verb, row, write) => this.#panel.watch(verb, row, write);
    const writer = (id, label, action, write) =>
      may(action, table.name) &&
      !tree.listsWords &&
      html("button", { id, type: "button", onclick: () => this.#run(() => this.#narrate(write)) }, label);
    this.#inputs = tree.searchColumns.map(({ name }) => input({ placeholder: name, "aria-label": `Key: ${name}` }));
    fill(
      this.element,
      html("span", { id: "key-fields", class: "group" }, this.#inputs),
      html("button", { id: "look-up", class: "primary" }, "Look up"),
      writer("insert-key", "Insert", "insert", () => addRow(table, watch, this.#values())),
      !hasOnlyKeys(table) &&
        writer("edit-key", "Edit", "update", async () => editRow(table, await this.#rowKey(), watch)),
      writer("delete-key", "Delete", "delete", async () => removeRow(table, await this.#rowKey(), watch)),
    );
  }

  /** Shows the start of a key that the URL gives. */
  take(key) {
    key.forEach((source, i) => requireValid(this.#tree.columns[i], source));
    this.#inputs.forEach((each, i) => (each.value = (key[i] ?? "null") === "null" ? "" : plain(key[i])));
  }

  /** An empty field is empty text or, in a nullable column of another type, null. */
  #key() {
    return this.#tree.searchColumns.map((column, i) => {
      const text = this.#inputs[i].value;
      const source = text === "" && column.nullable && column.type !== "text" ? "null" : toSource(column, text);
      requireValid(column, source);
      return source;
    });
  }

  #values() {
    const { table, index, searchColumns } = this.#tree;
    const isBlank = this.#inputs.every((each) => each.value === "");
    const leftOpen =
      isBlank && (index !== null || assignsKeys(table) || searchColumns.every(({ generate }) => generate));
    return new Map(leftOpen ? [] : this.#key().map((source, i) => [searchColumns[i].name, source]));
  }

  /** In an index, the row of the first entry that matches. */
  async #rowKey() {
    const key = this.#key();
    if (this.#tree.index === null) {
      return key;
    }
    const tree = await this.#panel.reopen();
    const place = await tree.locate(key);
    if (!place.found) {
      throw new Error(`${tree.index} has no entry for ${keyLabel(key)}.`);
    }
    return place.key.slice(-tree.table.key.length);
  }

  /** The story takes the place of the look-up that the URL may name. */
  async #narrate(write) {
    const explain = await write();
    if (explain && this.element.isConnected) {
      const place = here();
      place.query.delete("key");
      rewrite(place);
      await explain();
    }
  }

  // One at a time, or a second write would land between the two surveys of the first.
  async #run(work) {
    if (!this.element.hasAttribute("aria-busy")) {
      this.element.setAttribute("aria-busy", "true");
      await reporting(this.#problem, work);
      this.element.removeAttribute("aria-busy");
    }
  }
}

function requireValid(column, source) {
  if (source !== "null") {
    requireShape(column, plain(source));
  }
}
