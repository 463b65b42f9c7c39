// The Changes tab: a table's changes as they come, newest first. The URL's `since` is the position that they follow.

import { columnNamed, loadCatalog, tableNamed } from "../core/catalog.js";
import { withQuery } from "../core/api.js";
import { firstSeen, hasReset, isOutdated, nextChanges, readChanges } from "../core/feed.js";
import { rowHref } from "../core/relations.js";
import { may } from "../core/rights.js";
import { alter, here, reload, rewrite } from "../core/route.js";
import { count, keyLabel, moment, shorten } from "../core/values.js";
import { pause } from "../core/waiting.js";
import { FilterBar } from "../query/filter-bar.js";
import { filtersOf } from "../query/filters.js";
import { editRecording, keptFor } from "../schema/settings.js";
import { copyAsCurl } from "../ui/copy.js";
import { attempt, fill, html, redraw } from "../ui/dom.js";
import { badge, button, listing, liveButton, muted, notice, valueElement } from "../ui/parts.js";

const SHOWN_CHANGES = 200;
const REST_MILLIS = 250;
const VALUE_CHARACTERS = 80;

export default class ChangesPage {
  #table;
  #bar = null;
  #list = html("div", { id: "changes", class: "changes" });
  #footer = html("div", { class: "bar footer" });
  #changes = [];
  #total = 0;
  #isPaused = false;
  #isInTouch = true;
  #remark = null;

  constructor(element, table) {
    this.#table = table;
    if (table.changes) {
      this.#bar = new FilterBar(table);
      fill(element, this.#bar.element, this.#list, this.#footer);
    } else {
      const start = button("Record changes", () => editRecording(table), { id: "record", class: "primary" });
      const why = "Once it does, each insert, update and delete shows here as it happens, and the rows stay live.";
      fill(element, notice(`${table.name} does not record its changes`, why, may("schema", table.name) && start));
    }
  }

  async show(query, { signal }) {
    if (this.#bar) {
      this.#bar.show(query);
      // Changes under other filters must not pass for these, if the list is paused or cannot be read.
      [this.#changes, this.#total, this.#remark, this.#isPaused, this.#isInTouch] = [[], 0, null, false, true];
      fill(this.#list);
      const since = query.get("since") || firstSeen.get(this.#table.name);
      const position = await this.#start(filtersOf(query), since, signal).catch((error) => this.#stop(error, signal));
      attempt(() => this.#follow(filtersOf(query), position, signal));
    }
  }

  /** Without a position that is still good, it starts now. */
  async #start(filters, since, signal) {
    try {
      const page = await readChanges(this.#table, since ? [...filters, ["after", since]] : filters, signal);
      const place = here();
      place.query.set("since", since ?? page.position);
      firstSeen.set(this.#table.name, since ?? page.position);
      rewrite(place);
      return this.#take(page);
    } catch (error) {
      if (error.code !== "position_gone") {
        throw error;
      }
      this.#remark = "Earlier changes are no longer kept, so the list starts now.";
      return this.#start(filters, undefined, signal);
    }
  }

  async #follow(filters, position, signal) {
    const onState = (isInTouch) => {
      this.#isInTouch = isInTouch;
      this.#drawFooter();
    };
    try {
      for (let after = position; ; await pause(REST_MILLIS, signal)) {
        const page = await nextChanges(this.#table, [...filters, ["after", after]], { signal, onState });
        after = this.#take(page);
        if (hasReset(page) && (await this.#isAltered(signal))) {
          reload();
        }
      }
    } catch (error) {
      return isOutdated(error) && !signal.aborted ? reload() : this.#stop(error, signal);
    }
  }

  /** A reset may be an old one, or stand for many rows. */
  async #isAltered(signal) {
    await loadCatalog(signal);
    return tableNamed(this.#table.name)?.source !== this.#table.source;
  }

  #stop(error, signal) {
    if (!signal.aborted) {
      fill(this.#footer, liveButton("Stopped", "Start again", reload));
    }
    throw error;
  }

  #take({ changes, position }) {
    this.#changes = [...changes.reverse(), ...this.#changes].slice(0, SHOWN_CHANGES);
    this.#total += changes.length;
    this.#draw();
    return position;
  }

  #draw() {
    const lines = this.#changes.map((change) => this.#line(change));
    if (!this.#isPaused) {
      const waiting = notice("Waiting for changes", this.#remark ?? "Write to the table, from here or anywhere else.");
      redraw(this.#list, lines.length > 0 ? listing(["Time (UTC)", "Change", "Row", "Values"], lines) : waiting);
    }
    this.#drawFooter();
  }

  #drawFooter() {
    const state = this.#isPaused ? "Paused" : this.#isInTouch ? "Live" : "Reconnecting";
    const toggle = () => {
      this.#isPaused = !this.#isPaused;
      this.#draw();
    };
    const clear = () => {
      firstSeen.delete(this.#table.name);
      return alter((query) => query.delete("since"));
    };
    const curl = () => {
      const { query } = here();
      copyAsCurl(
        withQuery("v1/changes", [["table", this.#table.name], ...filtersOf(query), ["after", query.get("since")]]),
      );
    };
    const shown = this.#total > SHOWN_CHANGES ? `The last ${SHOWN_CHANGES} of ` : "";
    redraw(
      this.#footer,
      liveButton(state, "Pause or resume", toggle),
      html("span", { id: "change-count" }, shown, count(this.#total, "change")),
      muted(`Kept for ${keptFor(this.#table)}`),
      html(
        "span",
        { class: "group end" },
        button("Copy as curl", curl, { class: "quiet" }),
        button("Clear", clear, { id: "clear-changes" }),
      ),
    );
  }

  #line({ position, at, op, key, row, old }) {
    if (op === "reset") {
      return [
        position,
        moment(at),
        badge(op, op),
        "",
        muted("The table was altered, or too many rows changed to list."),
      ];
    }
    const name = shorten(keyLabel(key));
    const link = op === "delete" ? name : html("a", { href: rowHref(this.#table, key) }, name);
    return [position, moment(at), badge(op, op), link, this.#difference(row, old)];
  }

  /** A change has the columns that the table had at the time. */
  #difference(row, old) {
    const isTelling = (name) => (row && old ? row.get(name) !== old.get(name) : !this.#table.key.includes(name));
    return [...(row ?? old).keys()].filter(isTelling).map((name) => {
      const value = (side) => valueElement(columnNamed(this.#table, name) ?? {}, side.get(name), VALUE_CHARACTERS);
      const sides = row && old ? [html("del", {}, value(old)), " → ", html("ins", {}, value(row))] : value(row ?? old);
      return html("span", { class: "pair" }, muted(name), " ", sides);
    });
  }
}
