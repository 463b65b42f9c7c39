// The page of jobs: their progress and results, cancelling one, and compacting the file.

import { getJson, request } from "../core/api.js";
import { tableNamed } from "../core/catalog.js";
import { hasJobs, isOperator, may, seesWholeFile } from "../core/rights.js";
import { href, reload } from "../core/route.js";
import { bytes, count, moment, percent } from "../core/values.js";
import { pause, untilHidden } from "../core/waiting.js";
import { ask } from "../ui/dialog.js";
import { attempt, fill, html, redraw } from "../ui/dom.js";
import { badge, button, card, facts, linkButton, listing, muted, notice, problemLine } from "../ui/parts.js";

const BUSY_MILLIS = 500;
const IDLE_MILLIS = 2_000;
const SHOWN_JOBS = 200;
const HEADINGS = ["Job", "Table", "State", "Progress or result", "Started (UTC)", "Took", null];

export default class JobsPage {
  static followsDefinitions = true;

  #outage = problemLine("jobs-problem");
  #cards = html("div", { class: "cards" });

  constructor(element) {
    const why = "A job belongs to a key or a signed-in user.";
    fill(element, hasJobs() ? [this.#outage, this.#cards] : notice("You have no jobs", why));
  }

  async show(query, { signal }) {
    if (hasJobs()) {
      const isBusy = await this.#load(signal);
      attempt(() => this.#follow(isBusy, signal));
    }
  }

  /** It outlasts a restart, after which the jobs' outcomes matter most. */
  async #follow(wasBusy, signal) {
    const report = (error) => {
      if (signal.aborted || !error.mayPass) {
        throw error;
      }
      redraw(this.#outage, `${error.message} Trying again…`);
      return true;
    };
    for (let isBusy = wasBusy; ; isBusy = await this.#load(signal).catch(report)) {
      await pause(isBusy ? BUSY_MILLIS : IDLE_MILLIS, signal);
      await untilHidden(false, signal);
    }
  }

  /** Resolves to whether any is running. */
  async #load(signal) {
    const [{ jobs }, file] = await Promise.all([
      getJson("v1/jobs", signal),
      seesWholeFile() && getJson("v1/metadata", signal),
    ]);
    fill(this.#outage);
    const none = "There have been none in the last 24 hours. Large imports, index builds and changes run as jobs.";
    const remark = jobs.length > SHOWN_JOBS && muted(`The first ${SHOWN_JOBS} of ${count(jobs.length, "job")}`);
    const list = listing(HEADINGS, jobs.slice(0, SHOWN_JOBS).map(line), none);
    redraw(this.#cards, file && fileCard(file), card("jobs", "Running, and ended in the last day", remark, list));
    return jobs.some(({ state }) => state === "running");
  }
}

function fileCard({ fileBytes, freePages, pageSize }) {
  const compact = async () => {
    await request("POST", "v1/compact", null, { headers: { Prefer: "respond-async" } });
    await reload();
  };
  const sizes = facts([
    ["Size", bytes(fileBytes)],
    ["Free inside it", bytes(freePages * pageSize)],
  ]);
  const title = "Shrink the file, while every table is read and written";
  return card(
    "data-file",
    "The data file",
    isOperator() && button("Compact", compact, { id: "compact", title }),
    sizes,
  );
}

function line(job) {
  const { id, kind, table, state, startedAt, endedAt } = job;
  const seconds = ((endedAt ? Date.parse(endedAt) : Date.now()) - Date.parse(startedAt)) / 1_000;
  const mayCancel = state === "running" && ["insert", "update", "delete"].some((action) => may(action));
  return [
    id,
    [html("strong", { title: id }, kind), job.dryRun && badge("dry run", "plain")],
    tableNamed(table) ? html("a", { href: href({ table }) }, table) : table,
    badge(state, state),
    state === "running" ? progress(job) : outcome(job),
    moment(startedAt),
    `${Math.max(seconds, 0).toFixed(endedAt ? 1 : 0)} s`,
    mayCancel && linkButton("Cancel", `job ${id}`, () => cancel(job)),
  ];
}

/** The total is an estimate, and null until there is one. */
function progress({ done, total }) {
  const share = total ? Math.min(done / total, 1) : null;
  const words = total
    ? `${percent(share)} of about ${total.toLocaleString("en")}`
    : `${done.toLocaleString("en")} so far`;
  return [html("progress", { value: share, "aria-label": "Progress" }), " ", muted(words)];
}

function outcome({ state, result, dryRun }) {
  if (state !== "done") {
    return state === "cancelled" ? muted("Nothing of it was applied") : result?.detail;
  }
  if (dryRun) {
    return muted("Nothing was stored");
  }
  if (result?.fileBytes !== undefined) {
    return `From ${bytes(result.fileBytesBefore)} to ${bytes(result.fileBytes)}`;
  }
  const verbs = ["inserted", "updated", "ignored", "deleted"].filter((verb) => result?.[verb] > 0);
  return verbs.map((verb) => `${count(result[verb], "row")} ${verb}`).join(", ");
}

async function cancel({ id, kind, table }) {
  const cancelled = await ask({
    title: `Cancel the ${kind} job${table ? ` on ${table}` : ""}?`,
    body: html("p", {}, "Nothing of it will be applied."),
    submit: "Cancel the job",
    dismiss: "Let it run",
    danger: true,
    action: () => request("DELETE", `v1/jobs/${id}`),
  });
  return cancelled && reload();
}
