// Waits for a table's changes. It polls instead of streaming, so that a busy table costs the page no more than a
// quiet one: the page asks again only when it is ready.

import { get, withQuery } from "./api.js";
import { items, members } from "./json.js";
import { pause, untilHidden } from "./waiting.js";

const WAIT_SECONDS = 25;
const MOST_RETRY_MILLIS = 15_000;

/** For each table's name, the first position that this page has seen. */
export const firstSeen = new Map();

/** Whether reading the table's definition again, and starting afresh, is the answer to this error. */
export const isOutdated = ({ code }) => ["position_gone", "changes_off", "not_found"].includes(code);

export const hasReset = ({ changes }) => changes.some(({ op }) => op === "reset");

/**
 * Resolves to the next `changes`, maybe none, and the `position` after them. It outlasts a server that is down, and
 * tells `onState` whether it is in touch. A browser has six connections to a server, so a hidden tab keeps none.
 */
export async function nextChanges(table, parameters, { signal, onState }) {
  for (let failures = 0; ;) {
    await untilHidden(false, signal);
    const poll = new AbortController();
    const stop = () => poll.abort();
    untilHidden(true, AbortSignal.any([signal, poll.signal])).then(stop, stop);
    try {
      const page = await readChanges(table, [...parameters, ["wait", failures > 0 ? 0 : WAIT_SECONDS]], poll.signal);
      onState(true);
      return page;
    } catch (error) {
      if (signal.aborted || !error.mayPass) {
        throw error;
      }
      if (!poll.signal.aborted) {
        onState(false);
        await pause(Math.min(500 * 2 ** failures++, MOST_RETRY_MILLIS), signal);
      }
    } finally {
      stop();
    }
  }
}

export async function readChanges(table, parameters, signal) {
  const reply = members((await get(withQuery("v1/changes", [["table", table.name], ...parameters]), signal)).text);
  return { changes: items(reply.get("changes")).map(readChange), position: JSON.parse(reply.get("position")) };
}

function readChange(source) {
  const parts = members(source);
  const read = (name, reader) => ((parts.get(name) ?? "null") === "null" ? null : reader(parts.get(name)));
  return {
    position: read("position", JSON.parse),
    at: read("at", JSON.parse),
    op: read("op", JSON.parse),
    key: read("key", items),
    row: read("row", members),
    old: read("old", members),
  };
}
