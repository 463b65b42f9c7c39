// Requests to the server. URLs are relative, so that the page works under any path of a proxy.

import { askForToken, authorization } from "../ui/token.js";

/** An error in the server's own words. One that `mayPass` is worth trying again. */
export class Problem extends Error {
  constructor(status, text) {
    const body = parseProblem(text);
    const detail = body.detail ?? `The server answered with status ${status}.`;
    super(body.line ? `Line ${body.line}: ${detail}` : detail);
    Object.assign(this, {
      status,
      code: body.code,
      column: body.column,
      index: body.index,
      mayPass: status >= 500 || status === 429,
    });
  }
}

/** The URL of a table, or of one of its parts. */
export const tableUrl = (name, ...parts) => `v1/tables/${[name, ...parts].map(segment).join("/")}`;

/** A browser would take a dot or two as a step through the path. */
export const fitsPath = (part) => !["", ".", ".."].includes(part) && !part.includes("\0");

/** Leaves alone the marks that need no escape, as people read these URLs. */
export function withQuery(url, parameters) {
  const query = String(new URLSearchParams(parameters)).replace(/%(2C|2F|3A|40)/g, decodeURIComponent);
  return query ? `${url}?${query}` : url;
}

/** Resolves to the reply's `status`, `header(name)` and `text`, or with `asFile` its `file`. */
export async function request(method, url, body, settings = {}) {
  for (;;) {
    const headers = authorization();
    const reply = await send(method, url, body, { ...headers, ...settings.headers }, settings);
    if (reply.status < 300) {
      return reply;
    }
    if (reply.status === 401 && headers.Authorization !== authorization().Authorization) {
      // A token was given while this request was under way.
      continue;
    }
    const reason = headers.Authorization ? "The server did not accept that token." : "This server needs a token.";
    if (reply.status !== 401 || !(await askForToken(reason))) {
      throw new Problem(reply.status, reply.text);
    }
  }
}

export const get = (url, signal) => request("GET", url, null, { signal });

/** Only for replies without stored values, which JSON.parse would alter. */
export const getJson = async (url, signal) => JSON.parse((await get(url, signal)).text);

/** Only for bodies without stored values. */
export const sendJson = (method, url, value) => request(method, url, JSON.stringify(value));

const unreachable = () =>
  Object.assign(new Error("The server could not be reached, or the connection broke."), { mayPass: true });

function segment(part) {
  if (!fitsPath(part)) {
    throw new Error(`A browser cannot put the name ${JSON.stringify(part)} in a URL.`);
  }
  return encodeURIComponent(part);
}

// Unlike fetch, XMLHttpRequest reports the progress of an upload.
function send(method, url, body, headers, { onProgress, signal, asFile }) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const call = new XMLHttpRequest();
    const abort = () => call.abort();
    call.open(method, url);
    for (const [name, value] of Object.entries({ ...headers, "Cache-Control": "no-cache" })) {
      call.setRequestHeader(name, value);
    }
    if (onProgress) {
      call.upload.onprogress = (event) => onProgress(event.loaded / (event.total || 1));
    }
    call.responseType = asFile ? "blob" : "text";
    call.onload = async () => {
      const { status, response } = call;
      const text = asFile ? status >= 300 && (await response.text()) : response;
      resolve({ status, text, file: asFile && response, header: (name) => call.getResponseHeader(name) });
    };
    call.onerror = call.onabort = () => reject(signal?.aborted ? signal.reason : unreachable());
    call.onloadend = () => signal?.removeEventListener("abort", abort);
    signal?.addEventListener("abort", abort);
    call.send(body);
  });
}

// A proxy may answer with a page of its own.
function parseProblem(text) {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}
