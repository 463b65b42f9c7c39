// Saving what a query gives as a file.

import { request, withQuery } from "../core/api.js";
import { ask } from "../ui/dialog.js";
import { html } from "../ui/dom.js";
import { field, select } from "../ui/parts.js";

const FORMATS = [
  ["xlsx", "Excel workbook (.xlsx)"],
  ["csv", "CSV"],
  ["tsv", "TSV"],
  ["json", "JSON"],
  ["ndjson", "NDJSON"],
];
const SAVE_MILLIS = 60_000;

/** The file is fetched and then saved, since a plain link could carry no token. */
export function exportQuery(name, description, url, parameters) {
  const format = select({ name: "format" }, FORMATS);
  return ask({
    title: `Export ${name}`,
    body: [html("p", {}, description), field("Format", format)],
    submit: "Export",
    whenSlow: "Fetching the file…",
    async action(signal) {
      const target = withQuery(url, [...parameters, ["format", format.value]]);
      const { file } = await request("GET", target, null, { signal, asFile: true });
      const href = URL.createObjectURL(file);
      html("a", { href, download: `${name}.${format.value}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), SAVE_MILLIS);
      return true;
    },
  });
}
