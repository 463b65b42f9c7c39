// The title of the page, and a table's tabs.

import { may, readsEveryRow } from "../core/rights.js";
import { href } from "../core/route.js";
import { filtersOf, isFilter, PAGING } from "../query/filters.js";
import { byId, html, redraw } from "./dom.js";

const mayRead = (table) => may("read", table);

const TABS = [
  { page: "rows", label: "Rows", isOpen: () => true, isFiltered: true },
  { page: "chart", label: "Chart", isOpen: mayRead, isFiltered: true },
  { page: "schema", label: "Schema", isOpen: () => true },
  { page: "tree", label: "Tree", isOpen: readsEveryRow },
  { page: "changes", label: "Changes", isOpen: mayRead },
];
const TITLES = { jobs: "Jobs", keys: "Keys" };

/** Going back to a tab finds it as it was left. The rows and their chart share their filters. */
let memory = {};

export function drawHeading(place, table) {
  const title = table?.name ?? TITLES[place.page] ?? "";
  const tab = table && TABS.find(({ page }) => page === place.page);
  if (memory.table !== table?.source) {
    memory = { table: table?.source, queries: new Map(), filters: [] };
  }
  if (tab?.isFiltered) {
    const own = [...place.query].filter(([name]) => !isFilter(name) && ![...PAGING, "row"].includes(name));
    memory.queries.set(place.page, own);
    memory.filters = filtersOf(place.query);
  }
  const link = ({ page, label, isFiltered }) => {
    const query = isFiltered ? [...memory.filters, ...(memory.queries.get(page) ?? [])] : [];
    const target = href({ table: table.name, page, query });
    return html("a", { id: `${page}-tab`, href: target, "aria-current": page === place.page && "page" }, label);
  };
  redraw(byId("title"), title);
  redraw(byId("tabs"), table && TABS.filter(({ isOpen }) => isOpen(table.name)).map(link));
  document.title = [tab?.page !== "rows" && tab?.label, title, "Rowan"].filter(Boolean).join(" · ");
}
