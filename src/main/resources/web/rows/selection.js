// The rows that are ticked, or else all that match, and editing or deleting them in one transaction.

import { hasOnlyKeys } from "../core/catalog.js";
import { arraySource, items } from "../core/json.js";
import { effectsOfDeleting } from "../core/relations.js";
import { may } from "../core/rights.js";
import { reload } from "../core/route.js";
import { changeMatching, countRows, deleteRows, keyOf, patchRows } from "../core/rows.js";
import { count } from "../core/values.js";
import { AS_JOB, ask, confirmLoss } from "../ui/dialog.js";
import { html, redraw } from "../ui/dom.js";
import { button } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { Fields } from "./fields.js";

export class Selection {
  #table;
  #onChange;
  #mayEdit;
  #mayDelete;
  #filters = [];
  /** The sources of the keys on the page, and of those among them that are ticked. */
  #shown = [];
  #ticked = new Set();
  #last = null;
  #isAllMatching = false;

  element = html("div", { id: "selection", class: "selection group", role: "group", "aria-label": "Selected rows" });

  constructor(table, onChange) {
    this.#table = table;
    this.#onChange = onChange;
    this.#mayEdit = may("update", table.name) && !hasOnlyKeys(table);
    this.#mayDelete = may("delete", table.name);
    this.isOffered = this.#mayEdit || this.#mayDelete;
  }

  clear() {
    this.#ticked.clear();
    this.#isAllMatching = false;
  }

  /** A row that has left the page is no longer selected, so nothing is changed unseen. */
  show(view, rows, total) {
    this.#filters = view.filters;
    this.#shown = rows.map((row) => arraySource(keyOf(this.#table, row)));
    this.#ticked = new Set(this.#shown.filter((id) => this.#isAllMatching || this.#ticked.has(id)));
    const size = this.#ticked.size;
    const widen = () => this.#change(() => (this.#isAllMatching = true));
    const all = total !== null && count(total, view.filters.length > 0 ? "matching row" : "row");
    redraw(
      this.element,
      size > 0 && [
        html("strong", { role: "status" }, this.#isAllMatching ? `All ${all}` : `${count(size, "row")} selected`),
        !this.#isAllMatching &&
          size === rows.length &&
          total > size &&
          button(`Select all ${all}`, widen, { id: "select-matching", class: "link" }),
        this.#mayEdit && button("Edit", () => this.#edit(), { id: "edit-selected" }),
        this.#mayDelete && button("Delete", () => this.#delete(), { id: "delete-selected", class: "risky" }),
        button("Clear", () => this.#change(() => this.clear()), { id: "clear-selected", class: "quiet" }),
      ],
    );
  }

  pageBox() {
    const checked = this.#ticked.size > 0 && this.#ticked.size === this.#shown.length;
    const onclick = ({ target }) => this.#tick(this.#shown, target.checked);
    return html("input", { id: "select-page", type: "checkbox", checked, "aria-label": "Select this page", onclick });
  }

  /** With Shift, it does the same to the rows between this one and the last. */
  box(id, name) {
    const onclick = ({ target, shiftKey }) => {
      const ends = [id, shiftKey && this.#shown.includes(this.#last) ? this.#last : id].map((end) =>
        this.#shown.indexOf(end),
      );
      this.#last = id;
      this.#tick(this.#shown.slice(Math.min(...ends), Math.max(...ends) + 1), target.checked);
    };
    return html("input", { type: "checkbox", checked: this.#ticked.has(id), "aria-label": `Select ${name}`, onclick });
  }

  #tick(ids, isTicked) {
    this.#change(() => {
      this.#isAllMatching = false;
      ids.forEach((id) => (isTicked ? this.#ticked.add(id) : this.#ticked.delete(id)));
    });
  }

  #change(edit) {
    edit();
    this.#onChange();
  }

  /** Fixed as the dialog opens, whatever a live update does behind it. A write resolves to its number of rows. */
  async #target() {
    const [table, filters, keys] = [this.#table, this.#filters, [...this.#ticked].map(items)];
    if (!this.#isAllMatching) {
      return {
        name: count(keys.length, "row"),
        patch: (changes) => patchRows(table, keys, changes).then(() => keys.length),
        remove: () => deleteRows(table, keys).then(() => keys.length),
      };
    }
    return {
      name: `all ${count(await countRows(table, filters), filters.length > 0 ? "matching row" : "row")}`,
      patch: (changes) => changeMatching("PATCH", table, filters, changes),
      remove: () => changeMatching("DELETE", table, filters),
    };
  }

  async #edit() {
    const { name, patch } = await this.#target();
    const fields = Fields.forMany(this.#table);
    const changed = await ask({
      title: `Edit ${name}`,
      body: [html("p", { class: "muted" }, "Each column that is ticked gets this value in every row."), fields.element],
      submit: "Save",
      whenSlow: AS_JOB,
      action: () =>
        fields.submit((changes) => {
          if (changes.size === 0) {
            throw new Error("Tick a column to set.");
          }
          return patch(changes);
        }),
    });
    await this.#finish("Changed", changed);
  }

  async #delete() {
    const { name, remove } = await this.#target();
    const losses = [`This deletes ${name} of ${this.#table.name} for good.`, ...effectsOfDeleting(this.#table)];
    await this.#finish(
      "Deleted",
      await confirmLoss({ title: `Delete ${name}?`, losses, submit: "Delete", action: remove }),
    );
  }

  async #finish(verb, rows) {
    if (rows !== undefined) {
      toast(`${verb} ${count(rows, "row")}.`);
      this.clear();
      await reload();
    }
  }
}
