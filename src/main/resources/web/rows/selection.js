// The rows that are ticked, or else all that match, and editing or deleting them in one transaction.

import { asItIsNow, hasOnlyKeys } from "../core/catalog.js";
import { arraySource, items } from "../core/json.js";
import { effectsOfDeleting } from "../core/relations.js";
import { may, mayOnAllInSight, mayOnRow } from "../core/rights.js";
import { reload } from "../core/route.js";
import { changeMatching, countRows, deleteRemaining, keyOf, patchRows } from "../core/rows.js";
import { count } from "../core/values.js";
import { AS_JOB, ask, confirmLoss } from "../ui/dialog.js";
import { html, redraw } from "../ui/dom.js";
import { button } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { Fields } from "./fields.js";

export class Selection {
  #table;
  #onChange;
  /** Of update and delete, those that the caller may do to some row. */
  #actions;
  #filters = [];
  /** The sources of the keys on the page whose rows the caller may change, and of those that are ticked. */
  #shown = [];
  #ticked = new Set();
  #last = null;
  #isAllMatching = false;

  element = html("div", { id: "selection", class: "selection group", role: "group", "aria-label": "Selected rows" });

  constructor(table, onChange) {
    this.#table = table;
    this.#onChange = onChange;
    this.#actions = (hasOnlyKeys(table) ? ["delete"] : ["update", "delete"]).filter((each) => may(each, table.name));
    this.isOffered = this.#actions.length > 0;
  }

  clear() {
    this.#ticked.clear();
    this.#isAllMatching = false;
  }

  /** A row that has left the page is no longer selected, so nothing is changed unseen. */
  show(view, rows, total) {
    this.#filters = view.filters;
    const table = this.#table;
    const idOf = (row) => arraySource(keyOf(table, row));
    this.#shown = rows.filter((row) => this.#actions.some((each) => mayOnRow(each, table, row))).map(idOf);
    this.#ticked = new Set(this.#shown.filter((id) => this.#isAllMatching || this.#ticked.has(id)));
    const size = this.#ticked.size;
    const ticked = rows.filter((row) => this.#ticked.has(idOf(row)));
    const onAll = this.#actions.filter((action) => mayOnAllInSight(action, table.name));
    const actions = this.#isAllMatching
      ? onAll
      : this.#actions.filter((action) => ticked.every((row) => mayOnRow(action, table, row)));
    const widen = () => this.#change(() => (this.#isAllMatching = true));
    const all = total !== null && count(total, view.filters.length > 0 ? "matching row" : "row");
    redraw(
      this.element,
      size > 0 && [
        html("strong", { role: "status" }, this.#isAllMatching ? `All ${all}` : `${count(size, "row")} selected`),
        !this.#isAllMatching &&
          size === rows.length &&
          total > size &&
          onAll.length > 0 &&
          button(`Select all ${all}`, widen, { id: "select-matching", class: "link" }),
        actions.includes("update") && button("Edit", () => this.#edit(), { id: "edit-selected" }),
        actions.includes("delete") &&
          button("Delete", () => this.#delete(), { id: "delete-selected", class: "risky" }),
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
    const attributes = { type: "checkbox", checked: this.#ticked.has(id), "aria-label": `Select ${name}`, onclick };
    return this.#shown.includes(id) && html("input", attributes);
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
        size: keys.length,
        patch: (changes) => patchRows(table, keys, changes).then(() => keys.length),
        remove: () => deleteRemaining(table, keys),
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
    const [{ name, size, remove }, table] = await Promise.all([this.#target(), asItIsNow(this.#table)]);
    const losses = [`This deletes ${name} of ${table.name} for good.`, ...effectsOfDeleting(table)];
    const deleted = await confirmLoss({ title: `Delete ${name}?`, losses, submit: "Delete", action: remove });
    const rest = size > deleted && ` ${size - deleted} more went with them, or had gone already.`;
    await this.#finish("Deleted", deleted, rest);
  }

  async #finish(verb, rows, remark = false) {
    if (rows !== undefined) {
      toast(`${verb} ${count(rows, "row")}.`, remark);
      this.clear();
      await reload();
    }
  }
}
