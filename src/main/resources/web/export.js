// Saving the rows that the filters select, as a file.

import { request, tableUrl } from "./api.js";
import { ask, field } from "./dialog.js";
import { html, options } from "./dom.js";

const FORMATS = [
  ["xlsx", "Excel workbook (.xlsx)"],
  ["csv", "CSV"],
  ["tsv", "TSV"],
  ["json", "JSON"],
  ["ndjson", "NDJSON"],
];
const SAVE_MILLIS = 60_000;

/** The file is fetched and then saved, since a plain link could carry no token. */
export function exportRows(table, parameters, filtered) {
  const format = html("select", { name: "format" }, options(FORMATS));
  return ask({
    title: `Export ${table.name}`,
    body: [html("p", {}, filtered ? "Every row that matches the filters." : "Every row."), field("Format", format)],
    submit: "Export",
    async action(signal) {
      const query = new URLSearchParams([...parameters, ["format", format.value]]);
      const { file } = await request("GET", `${tableUrl(table.name)}/rows?${query}`, null, { signal, asFile: true });
      const href = URL.createObjectURL(file);
      html("a", { href, download: `${table.name}.${format.value}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), SAVE_MILLIS);
      return true;
    },
  });
}
