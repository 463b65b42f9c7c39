// Importing a file that is dropped on the page or picked with the button.

import { request, tableUrl } from "./api.js";
import { ask, field } from "./dialog.js";
import { byId, count, fill, html, options, percent } from "./dom.js";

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
    override("Delimiter", "delimiter", "comma, semicolon, tab…"),
    override("Decimal mark", "decimal", "point or comma"),
    override("Date order", "dateOrder", "dmy or mdy"),
    override("Encoding", "encoding", "windows-1251…"),
    override("Format", "format", "csv, tsv, json, ndjson…"),
  ];
  const status = html("div", { class: "upload" });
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
      status,
    ],
    submit: "Import",
    action(signal) {
      const given = [conflict, ...overrides.map((each) => each.control)].filter((control) => control.value !== "");
      const query = new URLSearchParams(given.map((control) => [control.name, control.value]));
      return upload(`${tableUrl(name.value)}/import?${query}`, file, status, signal);
    },
  });
}

export function showImported({ inserted, updated, ignored, table, notes }) {
  const counts = `${count(inserted, "row")} inserted, ${updated.toLocaleString("en")} updated, ${ignored.toLocaleString("en")} ignored.`;
  return ask({
    title: `Imported into ${table.name}`,
    body: [
      html("p", {}, counts),
      notes.length > 0 &&
        html(
          "ul",
          { class: "notes" },
          notes.map((note) => html("li", {}, note)),
        ),
    ],
    submit: "Done",
    dismiss: false,
  });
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

function nameFor(file) {
  const stem = file.name.replace(/(\.[^.]+)?(\.gz)?$/, "").replace(/[^\w-]+/g, "_");
  return (/^[A-Za-z_]/.test(stem) ? stem : `_${stem}`).slice(0, 63);
}
