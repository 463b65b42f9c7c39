// When a table's rows expire, and whether it records its changes.

import { asItIsNow } from "../core/catalog.js";
import { effectsOfDeleting } from "../core/relations.js";
import { countRows } from "../core/rows.js";
import { count } from "../core/values.js";
import { html } from "../ui/dom.js";
import { card, field, linkButton, listing, muted, select } from "../ui/parts.js";
import { askToAlter, configure, unlessRegretted } from "./alter.js";

const UNITS = Object.entries({ day: 86_400, hour: 3_600, minute: 60, second: 1 });
const DAY = 86_400;
const PERIODS = [3_600, DAY, 7 * DAY, 30 * DAY, 365 * DAY];

export const keptFor = (table) => period(table.changes.keepSeconds);

export function settingsCard(table, mayAlter) {
  const line = (name, state, edit) => [
    name,
    html("strong", {}, name),
    state,
    mayAlter && linkButton("Edit", name.toLowerCase(), () => edit(table)),
  ];
  const lines = [
    line("Expiry", table.expires ? `A row is deleted at its ${table.expires}` : muted("Rows never expire"), editExpiry),
    line("Changes", table.changes ? `Recorded, and kept for ${keptFor(table)}` : muted("Not recorded"), editRecording),
  ];
  return card("settings", "Settings", null, listing(["Setting", "Now", null], lines));
}

export function editRecording(table) {
  const before = table.changes?.keepSeconds ?? 0;
  const periods = [...new Set([...PERIODS, before || DAY])].sort((a, b) => a - b);
  const choices = [
    [0, "Do not record them"],
    ...periods.map((seconds) => [seconds, `Keep them for ${period(seconds)}`]),
  ];
  const choice = select({ name: "keepSeconds" }, choices, before || DAY);
  const write = () => {
    const keepSeconds = Number(choice.value);
    const which = keepSeconds > 0 ? `Changes older than ${period(keepSeconds)}` : "The recorded changes";
    const losses =
      keepSeconds < before ? [`${which} are deleted. Whoever has not read them must read the table again.`] : [];
    return unlessRegretted(losses, "Delete them", () =>
      configure(table, "changes", keepSeconds > 0 ? { keepSeconds } : null),
    );
  };
  const why =
    "Recorded changes keep this page live, and let other programs follow the table. They take space and slow writes a little.";
  return askToAlter({
    title: `Changes of ${table.name}`,
    body: [html("p", { class: "muted" }, why), field("Changes", choice)],
    submit: "Save",
    write,
  });
}

function editExpiry(table) {
  const times = table.columns.filter(({ type }) => type === "timestamp").map(({ name }) => [name, `At its ${name}`]);
  const choice = select({ name: "expires" }, [["", "Never"], ...times], table.expires ?? "");
  const write = async () => {
    const expires = choice.value || null;
    const isNew = expires !== null && expires !== table.expires;
    const due = isNew && (await countRows(table, [[`where.${expires}`, `lte.${new Date().toISOString()}`]]));
    const losses = isNew
      ? [
          `This deletes ${count(due, "row")} at once, and every other as its ${expires} passes.`,
          ...effectsOfDeleting(await asItIsNow(table)),
        ]
      : [];
    return unlessRegretted(losses, "Let them expire", () => configure(table, "expires", expires));
  };
  const why =
    times.length > 0
      ? "A row with a null there never expires."
      : "Expiry needs a timestamp column, and this table has none.";
  return askToAlter({
    title: `Expiry of ${table.name}`,
    body: [field("A row is deleted", choice), html("p", { class: "muted" }, why)],
    submit: "Save",
    write,
  });
}

function period(seconds) {
  const [unit, length] = UNITS.find(([, each]) => seconds % each === 0);
  return count(seconds / length, unit);
}
