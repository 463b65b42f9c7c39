// Importing a file that is dropped on the page or picked with the button.

import { request, tableUrl } from "./api.js";
import { ask, field } from "./dialog.js";
import { byId, count, fill, html, options, percent, reporting } from "./dom.js";

const CONFLICTS = [
  ["error", "Refuse the whole file"],
  ["ignore", "Keep the stored row"],
  ["replace", "Replace the stored row"],
  ["merge", "Merge into the stored row"],
];

/** Calls back with each file that the user offers. */
export function listenForFiles(onFile) {
  const picker = byId("file");
  const zone = byId("drop-zone");
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  const isBusy = () => document.querySelector("dialog") !== null;
  byId("import").onclick = () => picker.click();
  picker.onchange = () => {
    onFile(picker.files[0]);
    // Otherwise the same file could not be picked twice.
    picker.value = "";
  };
  addEventListener("dragover", (event) => {
    if (hasFiles(event)) {
      event.preventDefault();
      zone.hidden = isBusy();
    }
  });
  zone.ondragleave = () => (zone.hidden = true);
  addEventListener("drop", (event) => {
    zone.hidden = true;
    if (hasFiles(event)) {
      event.preventDefault();
      if (!isBusy()) {
        onFile(event.dataTransfer.files[0]);
      }
    }
  });
}

/** Resolves to the server's account of the import, unless it is dismissed. */
export function importFile(file, tables) {
  const name = html("input", {
    name: "table",
    value: nameFor(file),
    list: "table-names",
    required: true,
    autocomplete: "off",
  });
  const conflict = html("select", { name: "onConflict" }, options(CONFLICTS));
  const overrides = [
    override("Key column", "key", "id, or an added rowid"),
    override("Sheet", "sheet", "the only one with cells"),
    override("Header line", "header", "1, 2, … or none"),
    override("Format", "format", "csv, tsv, json, xlsx…"),
    override("Rows to skip below the header", "skipFirst", "0"),
    override("Rows to skip at the end", "skipLast", "0"),
    override("Delimiter", "delimiter", "comma, semicolon, tab…"),
    override("Encoding", "encoding", "windows-1251…"),
    override("Decimal mark", "decimal", "point or comma"),
    override("Date order", "dateOrder", "dmy, mdy or ymd"),
    override("Quote", "quote", "double, single or none"),
    override("Escape", "escape", "backslash"),
    override("Comment lines start with", "comment", "#"),
    overrideList("Cells that are null", "null", "NA"),
    overrideList("Column types", "type", "zip=text"),
    overrideList("Path to the rows in JSON", "path", "results"),
  ];
  const status = html("div", { class: "upload" });
  const send = (signal, ...more) => {
    const given = [conflict, ...overrides.map((each) => each.control)].flatMap(parameters);
    return upload(`${tableUrl(name.value)}/import?${new URLSearchParams([...given, ...more])}`, file, status, signal);
  };
  const preview = html("div", { class: "preview", role: "status" });
  const showPreview = () =>
    reporting(preview, async () => fill(preview, foresee(await send(undefined, ["dryRun", "true"]))));
  return ask({
    title: `Import ${file.name}`,
    body: [
      field("Into the table (created if it is absent)", name),
      html(
        "datalist",
        { id: "table-names" },
        tables.map((table) => html("option", { value: table.name })),
      ),
      field("Where a key exists already", conflict),
      html("details", {}, html("summary", {}, "Override what is detected"), html("div", { class: "pairs" }, overrides)),
      html("div", {}, html("button", { type: "button", name: "preview", onclick: showPreview }, "Preview")),
      status,
      preview,
    ],
    submit: "Import",
    action: (signal) => send(signal),
  });
}

export function showImported({ inserted, updated, ignored, table, notes }) {
  const counts = `${count(inserted, "row")} inserted, ${updated.toLocaleString("en")} updated, ${ignored.toLocaleString("en")} ignored.`;
  return ask({
    title: `Imported into ${table.name}`,
    body: [html("p", {}, counts), noteList(notes)],
    submit: "Done",
    dismiss: false,
  });
}

function foresee({ inserted, updated, ignored, table, notes }) {
  const columns = table.columns.map(({ name, type }) => `${name} (${type})`).join(", ");
  return [html("p", {}, `${count(inserted + updated + ignored, "row")} of ${columns}.`), noteList(notes)];
}

function noteList(notes) {
  const items = notes.map((note) => html("li", {}, note));
  return items.length > 0 && html("ul", { class: "notes" }, items);
}

/** A list has one value a line, where '' is the empty one. */
function parameters({ name, value, tagName }) {
  const values = (tagName === "TEXTAREA" ? value.split("\n") : [value]).filter((each) => each !== "");
  return values.map((each) => (name === "type" ? typeParameter(each) : [name, each === "''" ? "" : each]));
}

function typeParameter(assignment) {
  const equals = assignment.lastIndexOf("=");
  if (equals < 1) {
    throw new Error(`Write a column's type as zip=text, not ${assignment}`);
  }
  return [`type.${assignment.slice(0, equals)}`, assignment.slice(equals + 1).trim()];
}

async function upload(url, file, status, signal) {
  const bar = html("progress", { value: 0, "aria-label": "Upload" });
  const words = html("span", { class: "muted" }, "Uploading");
  const onProgress = (share) => {
    bar.value = share;
    fill(words, share < 1 ? `Uploading, ${percent(share)}` : "Uploaded. Storing the rows…");
  };
  fill(status, bar, words);
  try {
    return JSON.parse((await request("POST", url, file, { onProgress, signal })).text);
  } finally {
    fill(status);
  }
}

const override = (label, name, placeholder) => field(label, html("input", { name, placeholder, autocomplete: "off" }));

const overrideList = (label, name, placeholder) =>
  field(`${label}, one a line`, html("textarea", { name, placeholder, rows: 1 }));

function nameFor(file) {
  const stem = file.name.replace(/(\.[^.]+)?(\.gz)?$/, "").replace(/[^\w-]+/g, "_");
  return (/^[A-Za-z_]/.test(stem) ? stem : `_${stem}`).slice(0, 63);
}
