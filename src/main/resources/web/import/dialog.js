// Importing a file. Until Import is pressed, every change of a setting is only tried.

import { catalog, loadCatalog, tableNamed } from "../core/catalog.js";
import { may } from "../core/rights.js";
import { go, here } from "../core/route.js";
import { bytes } from "../core/values.js";
import { pause } from "../core/waiting.js";
import { ask, tell } from "../ui/dialog.js";
import { fill, html, redraw } from "../ui/dom.js";
import { field, input, muted, options, problemLine, select } from "../ui/parts.js";
import { Overrides } from "./overrides.js";
import { counts, noteList, preview } from "./preview.js";
import { previewed, storeFile, tryFile } from "./upload.js";

const TYPING_MILLIS = 250;
const CONFLICTS = [
  ["error", "Refuse the whole file"],
  ["ignore", "Keep the stored row"],
  ["replace", "Replace the stored row"],
  ["merge", "Merge into the stored row"],
];

export async function importFile(file) {
  // Or else a table that was made since would be called new.
  await loadCatalog();
  const imported = await new ImportDialog(file).open();
  if (imported) {
    const { table, notes } = imported;
    await go({ table: table.name }, { fresh: true });
    await tell(`Imported into ${table.name}`, [
      html("p", {}, `${counts(imported, "inserted", "updated", "ignored")}.`),
      noteList(notes),
    ]);
  }
}

class ImportDialog {
  #file;
  #name;
  #conflict = select(
    { name: "onConflict", onchange: () => this.#try() },
    may("update") ? CONFLICTS : CONFLICTS.slice(0, 2),
  );
  #overrides = new Overrides(() => this.#try(TYPING_MILLIS));
  #status = html("div", { class: "upload" });
  #problem = problemLine("preview-problem");
  #preview = html("div", { id: "preview", class: "fields" });
  #trial = new AbortController();

  constructor(file) {
    const oninput = () => this.#try(TYPING_MILLIS);
    this.#file = file;
    this.#name = input({ name: "table", value: tableFor(file), list: "table-names", required: true, oninput });
  }

  /** Resolves to the server's account of the import, unless it is dismissed. */
  async open() {
    const names = catalog.tables.map(({ name }) => name).filter((name) => may("insert", name));
    const target = [
      field("Into the table", this.#name, "created if it is absent"),
      field("Where a key exists already", this.#conflict),
    ];
    const asked = ask({
      title: [`Import ${this.#file.name}`, html("small", {}, bytes(this.#file.size))],
      body: html(
        "div",
        { class: "fields", onkeydown: keepEnterFromSubmitting },
        html("div", { class: "pairs" }, target, html("datalist", { id: "table-names" }, options(names))),
        this.#status,
        this.#problem,
        this.#preview,
        this.#overrides.element,
      ),
      submit: "Import",
      wide: true,
      action: (signal) => this.#store(signal),
    });
    this.#try();
    return asked.finally(() => this.#trial.abort());
  }

  /** A refusal leaves the last preview in place, so that a type which does not fit can be changed back. */
  async #try(delayMillis = 0) {
    this.#trial.abort();
    const { signal } = (this.#trial = new AbortController());
    this.#preview.setAttribute("aria-busy", "true");
    try {
      const [part] = await Promise.all([previewed(this.#file), pause(delayMillis, signal)]);
      signal.throwIfAborted();
      const result = await tryFile(this.#name.value, this.#parameters(), part, { report: this.#report, signal });
      const about = {
        isNew: !tableNamed(result.table.name),
        isPartial: part !== this.#file,
        overrides: this.#overrides,
      };
      redraw(this.#preview, preview(result, about));
      this.#settle(null);
    } catch (error) {
      if (!signal.aborted) {
        this.#settle(error);
      }
    }
  }

  async #store(signal) {
    this.#trial.abort();
    this.#settle(null);
    try {
      return await storeFile(this.#name.value, this.#parameters(), this.#file, { report: this.#report, signal });
    } catch (error) {
      if (signal.aborted) {
        throw error;
      }
      this.#settle(error);
      return undefined;
    }
  }

  #settle(error) {
    fill(this.#status);
    fill(this.#problem, error && [error.message, this.#overrides.advice(error.message)]);
    this.#preview.removeAttribute("aria-busy");
    this.#preview.classList.toggle("outdated", error !== null);
  }

  #parameters() {
    if (this.#name.value === "") {
      throw new Error("Name the table to import into.");
    }
    return [["onConflict", this.#conflict.value], ...this.#overrides.parameters()];
  }

  #report = (words, share) =>
    redraw(this.#status, html("progress", { value: share, "aria-label": "Progress" }), muted(words));
}

/** People end a setting with Enter, which would store the file before its preview has caught up. */
function keepEnterFromSubmitting(event) {
  if (event.key === "Enter" && event.target.matches("input")) {
    event.preventDefault();
  }
}

/** The file's own name, unless the caller could neither create nor fill such a table. */
function tableFor(file) {
  const stem = file.name.replace(/(\.[^.]+)?(\.gz)?$/, "").replace(/[^\w-]+/g, "_");
  const name = (/^[A-Za-z_]/.test(stem) ? stem : `_${stem}`).slice(0, 63);
  return may(tableNamed(name) ? "insert" : "schema", name) ? name : (here().table ?? "");
}
