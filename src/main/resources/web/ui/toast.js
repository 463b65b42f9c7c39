// A word on what was just done, which goes away by itself.

import { byId, fill } from "./dom.js";

const SHOWN_MILLIS = 6_000;

let timer;

export function toast(...content) {
  clearTimeout(timer);
  fill(byId("toast"), content);
  timer = setTimeout(() => fill(byId("toast")), SHOWN_MILLIS);
}
