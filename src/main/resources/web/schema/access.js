// The rules that let signed-in users, or anyone, use a table.

import { isOpenServer, managesAccess } from "../core/rights.js";
import { html } from "../ui/dom.js";
import { button, card, listing, repeated, select } from "../ui/parts.js";
import { actionBadges, describeMatch, permissionForm } from "../ui/permission.js";
import { askToAlter, configure, unlessRegretted } from "./alter.js";

const WHO = { signedIn: "Signed-in users", anyone: "Anyone" };
const ACTIONS = ["read", "insert", "update", "delete"];

export function accessCard(table) {
  const line = ({ who, actions, match = {} }, i) => [
    i,
    html("strong", {}, WHO[who]),
    actionBadges(actions),
    describeMatch(Object.entries(match).map(([column, claim]) => [column, `their ${claim}`])),
  ];
  const none = isOpenServer()
    ? "This server has no token, so whoever reaches it may do everything. Rules need ROWAN_TOKEN."
    : "There are no rules, so only the server's tokens and keys reach this table.";
  return card(
    "access",
    "Access",
    managesAccess() && button("Edit rules", () => editAccess(table), { id: "edit-access" }),
    listing(["Who", "May", "Rows"], table.access.map(line), none),
  );
}

function editAccess(table) {
  const rules = repeated("a rule", table.access, ({ who = "signedIn", actions = ["read"], match = {} } = {}) => {
    const subject = select({ name: "who", "aria-label": "Who" }, Object.entries(WHO), who);
    const form = permissionForm({
      subject,
      offered: ACTIONS,
      actions,
      match: Object.entries(match),
      table: () => table,
      example: "a claim, such as sub",
    });
    return {
      content: form.element,
      read: () => ({ who: subject.value, actions: form.actions(), match: Object.fromEntries(form.match()) }),
    };
  });
  const write = () => {
    const access = rules.read();
    const risks = access.flatMap(risksOf).filter((risk) => !table.access.flatMap(risksOf).includes(risk));
    return unlessRegretted([...new Set(risks)], "Allow it", () =>
      configure(table, "access", access.length > 0 ? access : null),
    );
  };
  const why = "A match keeps a user to the rows whose column equals a claim of their token.";
  return askToAlter({
    title: `Access to ${table.name}`,
    body: [html("p", { class: "muted" }, why), rules.element],
    submit: "Save",
    write,
  });
}

/** What a rule without a match lays open. */
function risksOf({ who, actions, match = {} }) {
  const risky = who === "anyone" ? actions : actions.filter((action) => action === "update" || action === "delete");
  const subject = who === "anyone" ? "Anyone who reaches the server, without a token," : "Every signed-in user";
  const risk = (action) => `${subject} will be able to ${action} ${action === "insert" ? "rows" : "every row"}.`;
  return Object.keys(match).length > 0 ? [] : risky.map(risk);
}
