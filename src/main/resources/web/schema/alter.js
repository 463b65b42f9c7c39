// The dialogs that change a definition. After each, the page reads the definitions again.

import { sendJson, tableUrl } from "../core/api.js";
import { asItIsNow } from "../core/catalog.js";
import { reload } from "../core/route.js";
import { AS_JOB, ask, confirmLoss } from "../ui/dialog.js";

/** `write` may resolve to undefined, to leave the dialog open. */
export async function askToAlter({ write, ...dialog }) {
  return (await ask({ ...dialog, whenSlow: AS_JOB, action: write })) && reload();
}

export async function askToDrop(title, losses, write) {
  return (await confirmLoss({ title, losses, submit: "Drop", action: write })) && reload();
}

/** Runs the write at once if it loses nothing. Resolves to undefined if the user thinks again. */
export const unlessRegretted = (losses, submit, write) =>
  losses.length === 0 ? write() : confirmLoss({ title: "Are you sure?", losses, submit, action: write });

/** For a write that replaces a part of a definition whole, and so would undo what someone else has set there. */
export async function requireAsSeen(table, part) {
  if (JSON.stringify(part(await asItIsNow(table))) !== JSON.stringify(part(table))) {
    await reload();
    throw new Error("Someone else has changed this, so it was left as it is. Open it again to see their change.");
  }
}

/** A value of null removes the setting. */
export async function configure(table, setting, value) {
  await requireAsSeen(table, (each) => each[setting]);
  return sendJson("PATCH", tableUrl(table.name), { [setting]: value });
}
