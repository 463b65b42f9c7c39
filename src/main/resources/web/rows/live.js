// Reads the rows again whenever their table changes, and says whether it is doing so.

import { firstSeen, hasReset, isOutdated, nextChanges } from "../core/feed.js";
import { may } from "../core/rights.js";
import { reload } from "../core/route.js";
import { pause } from "../core/waiting.js";
import { fill, html, redraw } from "../ui/dom.js";
import { liveButton } from "../ui/parts.js";
import { setParameter } from "./view.js";

const LEAST_REST_MILLIS = 500;
/** The page rests this many times as long as an update took, so that it never keeps a server busy. */
const REST_FACTOR = 4;

export class Live {
  #table;

  element = html("span", { id: "live" });

  constructor(table) {
    this.#table = table;
    if (!table.changes && may("schema", table.name)) {
      const start = async () => (await import("../schema/settings.js")).editRecording(table);
      fill(this.element, liveButton("Not live", "Record changes, to see them as they come", start));
    }
  }

  /** `position()` is that of the rows on show, and `update()` reads them again. Runs until the signal ends it. */
  async follow(isWanted, position, update, signal) {
    if (!this.#table.changes || position() === null) {
      return;
    }
    if (!firstSeen.has(this.#table.name)) {
      firstSeen.set(this.#table.name, position());
    }
    this.#draw(isWanted ? "Live" : "Paused");
    const onState = (isInTouch) => this.#draw(isInTouch ? "Live" : "Reconnecting");
    try {
      for (let after = position(); isWanted;) {
        const page = await nextChanges(this.#table, Object.entries({ after, limit: 1 }), { signal, onState });
        if (hasReset(page)) {
          return await reload();
        }
        if (page.changes.length === 0) {
          after = page.position;
        } else if (await this.#update(update, signal)) {
          after = position() ?? page.position;
        }
      }
    } catch (error) {
      await this.#recover(error, signal);
    }
  }

  /** Says that nothing follows the table now, unless another view has taken over. */
  stop(error, signal) {
    if (this.#table.changes && !signal.aborted) {
      this.#draw("Stopped", error.message);
    }
  }

  /** Resolves, after a rest, to whether it worked. If not, the same changes will come again. */
  async #update(update, signal) {
    const started = performance.now();
    const failure = await update().then(
      () => null,
      (error) => (error.mayPass ? error : Promise.reject(error)),
    );
    if (failure) {
      this.#draw("Reconnecting");
    }
    await pause(Math.max(LEAST_REST_MILLIS, failure ? 0 : REST_FACTOR * (performance.now() - started)), signal);
    return failure === null;
  }

  /** Reading everything again starts afresh, or shows what is wrong. */
  async #recover(error, signal) {
    this.stop(error, signal);
    if (isOutdated(error)) {
      await pause(LEAST_REST_MILLIS, signal).then(reload, () => {});
    }
  }

  #draw(state, why) {
    const toggle = () =>
      state === "Stopped" ? reload() : setParameter("live", ...(state === "Paused" ? [] : ["off"]));
    const title = why ?? (state === "Paused" ? "Resume the updates" : "Pause the updates");
    redraw(this.element, liveButton(state, title, toggle));
  }
}
