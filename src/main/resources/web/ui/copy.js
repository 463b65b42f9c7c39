// Putting text, and requests as commands, on the clipboard.

import { html } from "./dom.js";
import { toast } from "./toast.js";
import { authorization } from "./token.js";

/** navigator.clipboard is absent from a page that is served over plain HTTP from another machine. */
export function copy(text) {
  const take = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", take);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", take);
  if (!isCopied) {
    throw new Error(`The browser refused to copy this: ${text}`);
  }
}

/** The command names the token's variable, and never the token. */
export function copyAsCurl(url, { method, body } = {}) {
  const words = [
    "curl",
    method && `-X ${method}`,
    authorization().Authorization && '-H "Authorization: Bearer $ROWAN_TOKEN"',
    quoted(new URL(url, document.baseURI).href),
    body && `-d ${quoted(body)}`,
  ];
  const command = words.filter(Boolean).join(" ");
  copy(command);
  toast("Copied ", html("code", {}, command));
}

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
