// The list of tables, the ways to make one, and the server's own pages.

import { catalog } from "../core/catalog.js";
import { hasJobs, isOpenServer, isOperator, may, mayCreate } from "../core/rights.js";
import { go, here, href } from "../core/route.js";
import { listenForFiles } from "../import/drop.js";
import { attempt, byId, html, redraw } from "./dom.js";
import { askForToken } from "./token.js";

const TABLES_WITHOUT_SEARCH = 12;

export function drawSidebar(place) {
  const link = (label, target, isCurrent) =>
    html("a", { href: target, "data-key": label, "aria-current": isCurrent && "page" }, label);
  const pageLink = (label, page) => link(label, href({ page }), page === place.page);
  const finder = byId("find-table");
  finder.hidden = catalog.tables.length <= TABLES_WITHOUT_SEARCH;
  const sought = finder.hidden ? "" : finder.value.trim().toLowerCase();
  redraw(
    byId("tables"),
    catalog.tables
      .filter(({ name }) => name.toLowerCase().includes(sought))
      .map(({ name }) => link(name, href({ table: name }), name === place.table)),
  );
  redraw(
    byId("server"),
    hasJobs() && pageLink("Jobs", "jobs"),
    isOperator() && pageLink("Keys", "keys"),
    link("API reference", "docs", false),
  );
  redraw(byId("caller"), describeCaller());
  byId("new-table").hidden = !mayCreate();
  byId("import").hidden = !may("insert");
  byId("play").hidden = !may("schema", "playground");
}

function describeCaller() {
  const { kind, name } = catalog.caller;
  return {
    token: isOperator() ? "Full access" : "Read only",
    key: `Key ${name}`,
    user: name ?? "Signed in",
    anyone: isOpenServer() ? "No token needed" : "Not signed in",
  }[kind];
}

/** On a phone, all this folds away behind a button. */
const unfold = (isOpen) => byId("menu").setAttribute("aria-expanded", isOpen);

/** The function is one of tables.js, and resolves to a name unless it is dismissed. */
const making = (maker, page) => () =>
  attempt(async () => {
    const table = await (await import("../schema/tables.js"))[maker]();
    return table && go({ table, page }, { fresh: true });
  });

byId("menu").onclick = () => unfold(byId("menu").getAttribute("aria-expanded") !== "true");
byId("drawer").onclick = ({ target }) => {
  if (target.closest("a, button") && byId("menu").checkVisibility()) {
    unfold(false);
    byId("menu").focus();
  }
};
byId("find-table").oninput = () => drawSidebar(here());
byId("new-table").onclick = making("createTable", "rows");
byId("play").onclick = making("createPlayground", "tree");
byId("token").onclick = () => askForToken("Enter another token, or none to forget it.");
listenForFiles((file) => attempt(async () => (await import("../import/dialog.js")).importFile(file)));
