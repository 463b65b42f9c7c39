// Waits that a signal ends, by rejecting with its reason.

export function pause(millis, signal) {
  return until(signal, (done, ended) => {
    const timer = setTimeout(done, millis);
    ended.addEventListener("abort", () => clearTimeout(timer));
  });
}

/** Until the browser's tab is hidden, or is not. */
export function untilHidden(hidden, signal) {
  return until(signal, (done, ended) => {
    const check = () => document.hidden === hidden && done();
    document.addEventListener("visibilitychange", check, { signal: ended });
    check();
  });
}

/** `start` is given the function that ends the wait, and a signal to tidy up by. */
function until(signal, start) {
  const ended = new AbortController();
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener("abort", () => reject(signal.reason), { signal: ended.signal });
    start(resolve, ended.signal);
  }).finally(() => ended.abort());
}
