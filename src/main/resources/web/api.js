// Requests to the server. URLs are relative, so that the page works under any path of a proxy.

import { askForToken, authorization } from "./token.js";

/** An error in the server's own words. */
class Problem extends Error {
  constructor({ status, text }) {
    const body = parseProblem(text);
    const detail = body.detail ?? `The server answered with status ${status}.`;
    super(body.line ? `Line ${body.line}: ${detail}` : detail);
    Object.assign(this, { status, code: body.code, column: body.column });
  }
}

export const tableUrl = (name) => `v1/tables/${encodeURIComponent(name)}`;

/** Resolves to the reply's text and ETag, or with `asFile` to its `file`. */
export async function request(method, url, body, settings = {}) {
  for (;;) {
    const headers = authorization();
    const reply = await send(method, url, body, headers, settings);
    if (reply.status < 300) {
      return reply;
    }
    if (reply.status === 401 && headers.Authorization !== authorization().Authorization) {
      // A token was given while this request was under way.
      continue;
    }
    const reason = headers.Authorization ? "The server did not accept that token." : "This server needs a token.";
    if (reply.status !== 401 || !(await askForToken(reason))) {
      throw new Problem(reply);
    }
  }
}

/** Only for replies without stored values, which JSON.parse would alter. */
export const getJson = async (url) => JSON.parse((await request("GET", url)).text);

// Unlike fetch, XMLHttpRequest reports the progress of an upload.
function send(method, url, body, headers, { onProgress, signal, asFile }) {
  return new Promise((resolve, reject) => {
    const call = new XMLHttpRequest();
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
      resolve({ status, text, file: asFile && response, etag: call.getResponseHeader("ETag") });
    };
    call.onerror = call.onabort = () => reject(new Error("The server could not be reached, or the connection broke."));
    signal?.addEventListener("abort", () => call.abort());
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
