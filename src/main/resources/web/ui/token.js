// The bearer token, which is kept until the tab closes.

import { ask } from "./dialog.js";
import { html } from "./dom.js";
import { field } from "./parts.js";

const STORED_AS = "rowan-token";
let asking = null;
let listener = null;

export function authorization() {
  const token = sessionStorage.getItem(STORED_AS);
  return token ? { Authorization: `Bearer ${token}` } : {};
}

/** Calls back whenever a token is given, whoever asked for it. */
export const onToken = (callback) => (listener = callback);

/** Resolves to whether one was given. Requests that are refused together share one question. */
export function askForToken(reason) {
  asking ??= question(reason).then((isGiven) => {
    asking = null;
    if (isGiven) {
      listener();
    }
    return isGiven;
  });
  return asking;
}

function question(reason) {
  const input = html("input", { name: "token", type: "password", autocomplete: "off", pattern: "[ -~]*" });
  return ask({
    title: "Access token",
    body: [html("p", { class: "muted" }, reason, " It is kept until this tab closes."), field("Token", input)],
    submit: "Continue",
    action() {
      sessionStorage.setItem(STORED_AS, input.value.trim());
      return true;
    },
  });
}
