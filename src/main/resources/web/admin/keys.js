// The page of keys: listing, making and revoking them.

import { get, request } from "../core/api.js";
import { catalog, columnNamed, readGrants, tableNamed } from "../core/catalog.js";
import { arraySource, items, members, objectSource } from "../core/json.js";
import { managesAccess } from "../core/rights.js";
import { reload } from "../core/route.js";
import { label, moment, toSource } from "../core/values.js";
import { copy } from "../ui/copy.js";
import { ask, confirmLoss, tell } from "../ui/dialog.js";
import { fill, html, redraw } from "../ui/dom.js";
import {
  badge,
  button,
  card,
  field,
  input,
  linkButton,
  listing,
  muted,
  notice,
  options,
  repeated,
  warning,
} from "../ui/parts.js";
import { actionBadges, describeMatch, permissionForm } from "../ui/permission.js";

const ACTIONS = ["read", "insert", "update", "delete", "schema"];

export default class KeysPage {
  static followsDefinitions = true;

  #cards = html("div", { class: "cards" });

  constructor(element) {
    const why = "Start the server with ROWAN_TOKEN, and give this page that token.";
    fill(element, managesAccess() ? this.#cards : notice("Only ROWAN_TOKEN manages keys", why));
  }

  async show(query, { signal }) {
    if (managesAccess()) {
      const keys = items(members((await get("v1/keys", signal)).text).get("keys"));
      const lines = keys.map((source) => line({ ...JSON.parse(source), grants: readGrants(source) }));
      const none =
        "There are none. A key lets a service use some tables, actions and rows, and can be revoked by itself.";
      const maker = button("New key", createKey, { id: "new-key", class: "primary" });
      redraw(
        this.#cards,
        card(
          "keys",
          "Keys for services",
          maker,
          listing(["Name", "Grants", "Made (UTC)", "Expires (UTC)", null], lines, none),
        ),
      );
    }
  }
}

function line({ name, grants, createdAt, expiresAt }) {
  const grant = ({ table, actions, match }) =>
    html(
      "div",
      { class: "group grant" },
      html("strong", {}, table === "*" ? "every table" : table),
      html("span", {}, actionBadges(actions)),
      describeMatch([...match].map(([column, source]) => [column, label(source)])),
    );
  const hasExpired = Date.parse(expiresAt) <= Date.now();
  return [
    name,
    html("strong", {}, name),
    grants.map(grant),
    moment(createdAt),
    expiresAt ? [moment(expiresAt), hasExpired && badge("expired", "failed")] : muted("never"),
    linkButton("Revoke", `key ${name}`, () => revokeKey(name)),
  ];
}

async function createKey() {
  const name = input({ name: "name", required: true });
  const expiry = input({ name: "expiresAt", type: "datetime-local" });
  const grants = repeated("a grant", [undefined], grantLine);
  const tables = html(
    "datalist",
    { id: "granted-tables" },
    options([["*", "every table"], ...catalog.tables.map((table) => table.name)]),
  );
  const action = async () => {
    const key = {
      name: JSON.stringify(name.value),
      grants: arraySource(grants.read()),
      expiresAt: JSON.stringify(expiry.value ? `${expiry.value}:00Z` : null),
    };
    return JSON.parse((await request("POST", "v1/keys", objectSource(Object.entries(key)))).text).secret;
  };
  const body = [
    html("div", { class: "pairs" }, field("Name", name), field("Expires", expiry, "UTC; never if left empty")),
    html("fieldset", {}, html("legend", {}, "Grants"), grants.element, tables),
  ];
  const secret = await ask({ title: "New key", body, submit: "Create", action });
  if (secret) {
    await Promise.all([reload(), reveal(name.value, secret)]);
  }
}

function grantLine() {
  const subject = input({
    name: "table",
    required: true,
    list: "granted-tables",
    placeholder: "table, or *",
    "aria-label": "Table",
  });
  const table = () => tableNamed(subject.value);
  const form = permissionForm({ subject, offered: ACTIONS, actions: ["read"], match: [], table, example: "value" });
  const typed = ([name, text]) => [name, toSource((table() && columnNamed(table(), name)) ?? { type: "text" }, text)];
  const read = () =>
    objectSource([
      ["table", JSON.stringify(subject.value)],
      ["actions", JSON.stringify(form.actions())],
      ["match", objectSource(form.match().map(typed))],
    ]);
  return { content: form.element, read };
}

function reveal(name, secret) {
  const copier = button("Copy", () => {
    copy(secret);
    fill(copier, "Copied");
  });
  const shown = html("div", { class: "line" }, html("code", { id: "secret" }, secret), copier);
  return tell(`The secret of ${name}`, [
    warning("Copy it now. The server keeps only its hash, so it cannot be shown again."),
    shown,
  ]);
}

async function revokeKey(name) {
  const losses = ["Whatever uses its secret is locked out at once. A new key will have another secret."];
  const action = () => request("DELETE", `v1/keys/${encodeURIComponent(name)}`);
  return (await confirmLoss({ title: `Revoke ${name}?`, losses, submit: "Revoke", action })) && reload();
}
