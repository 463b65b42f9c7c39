// The view lives in the fragment, as #/TABLE/TAB?QUERY or #PAGE. Where the API has a parameter, the query uses it.

import { withQuery } from "./api.js";

let listener = null;

/** The place that the URL names. Its query is the caller's to change. */
export function here() {
  const [, path, query] = /^#?([^?]*)\??(.*)$/s.exec(location.hash);
  const [page, table, tab] = path.split("/");
  return { table: table || null, page: page || tab || "rows", query: new URLSearchParams(query) };
}

/** Back works under a dialog, and slow work outlasts one, so by its end the user may be elsewhere. */
export const isAt = (table, page) => here().table === table.name && here().page === page;

export function href({ table = null, page = "rows", query = [] }) {
  return withQuery(table === null ? `#${page}` : page === "rows" ? `#/${table}` : `#/${table}/${page}`, query);
}

/** Calls back now, and for every later change of place. */
export function onNavigate(callback) {
  listener = callback;
  addEventListener("hashchange", () => listener({ fresh: false }));
  listener({ fresh: true });
}

/** Resolves once the place is on show. */
export function go(place, { replace = false, fresh = false } = {}) {
  if (replace || href(place) === href(here())) {
    rewrite(place);
  } else {
    history.pushState(null, "", href(place));
  }
  return listener({ fresh });
}

/** Goes to the same page, with its query as the function leaves it. */
export function alter(edit, options) {
  const place = here();
  edit(place.query);
  return go(place, options);
}

/** The link that does what `alter` would. */
export function altered(edit) {
  const place = here();
  edit(place.query);
  return href(place);
}

/** Has the URL catch up with what is on show. */
export const rewrite = (place) => history.replaceState(null, "", href(place));

/** Reads the definitions and the page again. */
export const reload = () => listener({ fresh: true });
