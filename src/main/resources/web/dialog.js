// Modal forms. The browser's own dialog traps the focus, closes on Escape and gives the focus back.

import { html, reporting } from "./dom.js";

let opened = 0;

/**
 * Stays open, showing the error, until the action succeeds. Resolves to the action's result, or to
 * undefined if it is dismissed first. The action is given a signal that tells it of a dismissal.
 */
export function ask({ title, body, submit, action = () => true, danger = false, dismiss = "Cancel" }) {
  return new Promise((resolve) => {
    const id = `dialog-${++opened}`;
    const dismissal = new AbortController();
    const problem = html("p", { class: "problem", role: "alert" });
    const cancel = dismiss && html("button", { type: "button", onclick: () => dialog.close() }, dismiss);
    const confirm = html("button", { type: "submit", class: danger ? "danger" : "primary" }, submit);
    const form = html(
      "form",
      { onsubmit },
      html("h2", { id }, title),
      html("div", { class: "fields" }, body),
      problem,
      html("footer", {}, cancel, confirm),
    );
    const dialog = html("dialog", { "aria-labelledby": id, onclose }, form);
    let running = null;

    async function onsubmit(event) {
      event.preventDefault();
      if (running) {
        return;
      }
      confirm.setAttribute("aria-disabled", "true");
      running = reporting(problem, () => action(dismissal.signal));
      if ((await running) === undefined) {
        running = null;
        confirm.removeAttribute("aria-disabled");
      } else {
        dialog.close();
      }
    }

    // A write that is under way may still succeed, and then the caller must hear of it.
    function onclose() {
      dismissal.abort();
      dialog.remove();
      resolve(running ?? undefined);
    }

    document.body.append(dialog);
    dialog.showModal();
  });
}

export const field = (label, control) => html("label", { class: "field" }, html("span", {}, label), control);
