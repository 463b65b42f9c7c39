// The fields and buttons that look up, insert and delete a key of the tree on show.

import { byId, fill, html, reporting } from "./dom.js";
import { requireValid } from "./key-order.js";
import { assignsKeys } from "./row-editor.js";
import { keyLabel, toSource } from "./values.js";

export class KeyForm {
  #tree = null;

  /** The actions are add(values) and remove(key of a row). */
  constructor(panel, { add, remove }) {
    byId("key-form").onsubmit = (event) => {
      event.preventDefault();
      this.#run(() => panel.lookUp(this.#key()));
    };
    byId("insert-key").onclick = () => this.#run(() => add(this.#values()));
    byId("delete-key").onclick = () => this.#run(async () => remove(await this.#rowKey(panel)));
  }

  show(tree) {
    this.#tree = tree;
    const input = ({ name }) =>
      html("input", { placeholder: name, "aria-label": `Key: ${name}`, autocomplete: "off", spellcheck: "false" });
    fill(byId("key-fields"), tree.searchColumns.map(input));
  }

  /** An empty field is empty text or, in a nullable column of another type, null. */
  #key() {
    return this.#tree.searchColumns.map((column, i) => {
      const text = byId("key-fields").children[i].value;
      const source = text === "" && column.nullable && column.type !== "text" ? "null" : toSource(column, text);
      requireValid(column, source);
      return source;
    });
  }

  #values() {
    const { table, index, searchColumns } = this.#tree;
    const isBlank = [...byId("key-fields").children].every((input) => input.value === "");
    const leftOpen = isBlank && (index !== null || assignsKeys(table));
    return new Map(leftOpen ? [] : this.#key().map((source, i) => [searchColumns[i].name, source]));
  }

  /** In an index, the row of the first entry that matches. */
  async #rowKey(panel) {
    const key = this.#key();
    if (this.#tree.index === null) {
      return key;
    }
    const tree = await panel.reopen();
    const place = await tree.locate(key);
    if (!place.found) {
      throw new Error(`${tree.index} has no entry for ${keyLabel(key)}.`);
    }
    return tree.table.key.map((name) => place.key[tree.columns.findIndex((column) => column.name === name)]);
  }

  // One at a time, or a second write would land between the two surveys of the first.
  async #run(work) {
    const form = byId("key-form");
    if (!form.hasAttribute("aria-busy")) {
      form.setAttribute("aria-busy", "true");
      await reporting(byId("tree-problem"), work);
      form.removeAttribute("aria-busy");
    }
  }
}
