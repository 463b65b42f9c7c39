// The dialogs that change a definition. After each, the page reads the definitions again.

import { reload } from "../core/route.js";
import { keyLabel, shorten } from "../core/values.js";
import { AS_JOB, ask, confirmLoss } from "../ui/dialog.js";

/** `write` may resolve to undefined, to leave the dialog open. */
export async function askToAlter({ write, ...dialog }) {
  return (await ask({ ...dialog, whenSlow: AS_JOB, action: () => namingTheRow(write) })) && reload();
}

export async function askToDrop(title, losses, write) {
  return (await confirmLoss({ title, losses, submit: "Drop", action: write })) && reload();
}

/** Runs the write at once if it loses nothing. Resolves to undefined if the user thinks again. */
export const unlessRegretted = (losses, submit, write) =>
  losses.length === 0 ? write() : confirmLoss({ title: "Are you sure?", losses, submit, action: write });

async function namingTheRow(write) {
  try {
    return await write();
  } catch (error) {
    throw error.key ? new Error(`Row ${shorten(keyLabel(error.key))}: ${error.message}`) : error;
  }
}
