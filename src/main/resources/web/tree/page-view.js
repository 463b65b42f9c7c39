// One page of the file, decoded.

import { get } from "../core/api.js";
import { items, members } from "../core/json.js";
import { keyLabel, plain, readKey, shorten } from "../core/values.js";
import { fill, html } from "../ui/dom.js";

const LINKS = new Set(["prev", "next", "rightChild", "child", "overflowPage", "listedOn", "freeList"]);

export async function readPage(number) {
  const { text } = await get(`v1/pages/${number}`);
  const parts = members(text);
  const { page, type, table, index } = JSON.parse(text);
  return {
    page,
    type,
    table,
    index,
    header: members(parts.get("header")),
    cells: items(parts.get("cells")).map(members),
  };
}

/** The handlers are select(page), for a link to another page, and close(). */
export function drawPage(element, { page, type, table, index, header, cells }, { select, close }) {
  const value = (name, source = "null") => {
    if (source === "null") {
      return html("span", { class: "absent" }, "none");
    }
    if (LINKS.has(name)) {
      return html("button", { class: "link", onclick: () => select(Number(source)) }, `p${source}`);
    }
    return shorten(name === "key" ? keyLabel(readKey(source)) : plain(source));
  };
  const names = ["key", "child", "bytes", "overflowPage", "row"].filter((name) => cells.some((cell) => cell.has(name)));
  const line = (cell) =>
    html(
      "tr",
      {},
      names.map((name) => html("td", {}, value(name, cell.get(name)))),
    );
  const headings = html(
    "tr",
    {},
    names.map((name) => html("th", { scope: "col" }, words(name))),
  );
  fill(
    element,
    html(
      "header",
      {},
      html("h3", {}, `Page ${page}`),
      html("span", { class: "muted" }, table ? `${type} · ${index ?? table}` : type),
      html("button", { class: "link end", onclick: close }, "Close"),
    ),
    html(
      "dl",
      { class: "facts" },
      [...header].map(([name, source]) => [html("dt", {}, words(name)), html("dd", {}, value(name, source))]),
    ),
    cells.length > 0 &&
      html(
        "div",
        { class: "scroll", tabindex: 0 },
        html("table", {}, html("thead", {}, headings), html("tbody", {}, cells.map(line))),
      ),
  );
}

const words = (name) => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
