// What the caller may do, so that no control is shown that the server would refuse.

import { catalog, columnNamed, tableNamed } from "./catalog.js";
import { hasShape, TYPES } from "./types.js";
import { plain } from "./values.js";

/** A claim that a user's token lacks is null. They may still read, and find no rows. */
const reachesRows = ({ match }) => ![...match.values()].includes("null");

const grants = (action, table) =>
  catalog.caller.grants.filter(
    (grant) =>
      (table === undefined || grant.table === "*" || grant.table === table) &&
      (grant.actions.includes(action) || grant.actions.includes("schema")) &&
      (action === "read" || reachesRows(grant)),
  );

/** On the table of that name or, without one, on any. */
export const may = (action, table) => grants(action, table).length > 0;

/** A caller may read more rows than they may change. */
export const mayOnRow = (action, table, row) =>
  grants(action, table.name).some(({ match }) =>
    [...match].every(([name, wanted]) => mayEqual(columnNamed(table, name), row.get(name), wanted)),
  );

/** Whether some grant of the action reaches each row that the caller can read. */
export const mayOnAllInSight = (action, table) =>
  grants("read", table).every((read) =>
    grants(action, table).some(({ match }) => [...match].every(([name, wanted]) => read.match.get(name) === wanted)),
  );

/** A grant may name a table that is still to be made. */
export const mayCreate = () => grants("schema").some((grant) => !tableNamed(grant.table));

export const readsEveryRow = (table) => grants("read", table).some((grant) => grant.match.size === 0);

/** Whether the server fills this column in, for a new row that leaves it out. */
export const isFilledIn = (table, column) => grants("insert", table).some((grant) => grant.match.has(column));

/** No rule of a table gives a stranger every table, so this is a server that has no token. */
export const isOpenServer = () => catalog.caller.kind === "anyone" && may("schema", "*");

export const seesWholeFile = () => catalog.caller.kind === "token" || isOpenServer();

export const isOperator = () => seesWholeFile() && may("schema", "*");

/** Keys and the rules of access are for ROWAN_TOKEN alone. */
export const managesAccess = () => isOperator() && !isOpenServer();

export const hasJobs = () => seesWholeFile() || catalog.caller.name !== null;

/** A match's value has no type until it meets its column. One that cannot be read here is left to the server. */
function mayEqual(column, source, wanted) {
  if (!column || source === "null") {
    return false;
  }
  const { rank } = TYPES[column.type];
  const texts = [source, wanted].map(plain);
  return !rank || !texts.every((text) => hasShape(column, text)) || rank(texts[0]) === rank(texts[1]);
}
