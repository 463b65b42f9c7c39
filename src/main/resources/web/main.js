// Shows the page that the URL names.
//
// A page is a module's default class. It is built with its element and its table, and then `show(query, { signal,
// fresh })` is called for each URL that leads to it. The signal ends whatever the call has left running, and `fresh`
// says that the data may have changed. A new definition gets a new page, unless the class `followsDefinitions`.

import { catalog, loadCatalog, tableNamed } from "./core/catalog.js";
import { here, onNavigate, reload, rewrite } from "./core/route.js";
import { attempt, byId, fill, html } from "./ui/dom.js";
import { refocus } from "./ui/focus.js";
import { drawHeading } from "./ui/heading.js";
import { notice } from "./ui/parts.js";
import { drawSidebar } from "./ui/sidebar.js";
import { onToken } from "./ui/token.js";

const SERVER_PAGES = new Map([
  ["jobs", () => import("./admin/jobs.js")],
  ["keys", () => import("./admin/keys.js")],
]);
const TABLE_PAGES = new Map([
  ["rows", () => import("./rows/page.js")],
  ["chart", () => import("./chart/page.js")],
  ["schema", () => import("./schema/page.js")],
  ["tree", () => import("./tree/page.js")],
  ["changes", () => import("./changes/page.js")],
]);

let visit = new AbortController();
let shown = {};
let isStale = true;

async function navigate({ fresh }) {
  visit.abort();
  const { signal } = (visit = new AbortController());
  isStale ||= fresh;
  byId("view").setAttribute("aria-busy", "true");
  const held = byId("view").contains(document.activeElement) && document.activeElement;
  await attempt(() => show(signal));
  if (!signal.aborted) {
    byId("view").removeAttribute("aria-busy");
    if (held && !held.isConnected) {
      refocus(byId(held.id));
    }
  }
}

async function show(signal) {
  const name = pageName();
  const load = SERVER_PAGES.get(name) ?? TABLE_PAGES.get(name);
  isStale ||= name !== shown.name || here().table !== shown.table;
  const Page = await prepare(load, signal);
  signal.throwIfAborted();
  const fresh = isStale;
  isStale = false;

  const place = settle();
  const table = tableNamed(place.table);
  drawSidebar(place);
  drawHeading(place, table);
  const identity = [name, place.table, catalog.callerSource, Page.followsDefinitions || catalog.source].join("\n");
  if (!table && !SERVER_PAGES.has(name)) {
    shown = {};
    fill(byId("view"), absent(place.table));
    return;
  }
  if (identity !== shown.identity) {
    const element = html("div", { class: "page" });
    fill(byId("view"), element);
    shown = { name, table: place.table, identity, page: new Page(element, table) };
  }
  await shown.page.show(place.query, { signal, fresh });
}

/** A URL that names no known page becomes that of the rows. */
function pageName() {
  const { table, page, query } = here();
  if (page !== "rows" && !(table === null ? SERVER_PAGES : TABLE_PAGES).has(page)) {
    rewrite({ table, query });
  }
  return here().page;
}

/** Resolves to the page's class. What is on show may be of another table or caller, so a failure clears it. */
async function prepare(load, signal) {
  const explain = (cause) => Promise.reject(new Error("The server did not send this page. Reload it.", { cause }));
  try {
    const [module] = await Promise.all([load().catch(explain), isStale && loadCatalog(signal)]);
    return module.default;
  } catch (error) {
    if (!signal.aborted) {
      shown = {};
      fill(byId("view"));
      drawSidebar(here());
      drawHeading(here(), tableNamed(here().table));
    }
    throw error;
  }
}

/** A URL that names no table is that of the first. */
function settle() {
  const { table, page } = here();
  if (table === null && !SERVER_PAGES.has(page) && catalog.tables.length > 0) {
    rewrite({ table: catalog.tables[0].name });
  }
  return here();
}

const absent = (name) =>
  name === null
    ? notice("There are no tables", "Create one, or drop a CSV, JSON or Excel file on this page.")
    : notice(`There is no table ${name}`, "It may have been renamed or dropped, or need another token.");

byId("refresh").onclick = reload;
byId("skip").onclick = () => byId("title").focus();
addEventListener("keydown", (event) => {
  if (event.key === "/" && byId("search") && !event.target.closest("input:not([type=checkbox]), select, dialog")) {
    event.preventDefault();
    byId("search").select();
  }
});
onToken(reload);
onNavigate(navigate);
