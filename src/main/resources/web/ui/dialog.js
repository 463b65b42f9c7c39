// Modal forms. The browser's own dialog traps the focus, closes on Escape and gives the focus back.

import { html, reporting } from "./dom.js";
import { refocus } from "./focus.js";
import { problemLine, warning } from "./parts.js";

const SLOW_MILLIS = 1_500;

let opened = 0;

/**
 * Stays open, showing the error, until the action resolves to something. Resolves to that, or to undefined if it is
 * dismissed first. The action is given a signal that tells it of a dismissal. `whenSlow` is shown if it takes a while.
 */
export function ask({ title, body, submit, action = () => true, danger, dismiss = "Cancel", wide, whenSlow }) {
  return new Promise((resolve) => {
    const id = `dialog-${++opened}`;
    const dismissal = new AbortController();
    const problem = problemLine();
    const slow = html("p", { class: "muted", hidden: true }, whenSlow);
    const cancel = dismiss && html("button", { type: "button", onclick: () => dialog.close() }, dismiss);
    const confirm = html("button", { type: "submit", class: danger ? "danger" : "primary", onclick: once }, submit);
    const form = html(
      "form",
      { onsubmit },
      html("h2", { id }, title),
      html("div", { class: "fields" }, body),
      html("footer", {}, problem, slow, cancel, confirm),
    );
    const dialog = html("dialog", { "aria-labelledby": id, class: wide && "wide", onclose }, form);
    let running = null;

    async function onsubmit(event) {
      event.preventDefault();
      if (running) {
        return;
      }
      confirm.setAttribute("aria-disabled", "true");
      const timer = whenSlow && setTimeout(() => (slow.hidden = false), SLOW_MILLIS);
      running = reporting(problem, () => action(dismissal.signal));
      const result = await running;
      clearTimeout(timer);
      if (result === undefined) {
        running = null;
        slow.hidden = true;
        confirm.removeAttribute("aria-disabled");
      } else {
        dialog.close();
      }
    }

    // A write that is under way may still succeed or fail, and then the caller must hear of it.
    async function onclose() {
      dismissal.abort();
      dialog.remove();
      refocus();
      const pending = running;
      const result = await pending;
      const hasFailed = pending && result === undefined && problem.hasChildNodes();
      resolve(hasFailed ? Promise.reject(new Error(problem.textContent)) : (result ?? undefined));
    }

    if (isOnShow(form.firstChild.textContent)) {
      resolve(undefined);
    } else {
      document.body.append(dialog);
      dialog.showModal();
    }
  });
}

/** Where a dialog waits for a request, a double click asks for it twice. */
const isOnShow = (title) => [...document.querySelectorAll("dialog[open] h2")].some((h2) => h2.textContent === title);

/** The second half of a double click must not confirm a warning that the first has put under the pointer. */
const once = (event) => event.detail > 1 && event.preventDefault();

/** For a write that the server may run as a job. */
export const AS_JOB = "This is taking a while. If you close this, it goes on, and Jobs shows its progress.";

/** Asks before something that cannot be undone, with a sentence for each consequence. */
export const confirmLoss = ({ title, losses, submit, action }) =>
  ask({ title, body: losses.map((loss) => warning(loss)), submit, danger: true, action, whenSlow: AS_JOB });

export const tell = (title, body) => ask({ title, body, submit: "Done", dismiss: false });
