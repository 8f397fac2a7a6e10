// Waiting between requests, without keeping a hidden tab busy.

/**
 * Resolves after a time, or sooner if the network or the tab comes back, or `signal` aborts.
 * @param {number} milliseconds
 * @param {AbortSignal} [signal]
 * @returns {Promise<void>}
 */
export function pause(milliseconds, signal) {
  return new Promise((resolve) => {
    const listening = new AbortController();
    const end = () => {
      clearTimeout(timer);
      listening.abort();
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : milliseconds);
    const options = { signal: listening.signal };
    signal?.addEventListener("abort", end, options);
    addEventListener("online", end, options);
    document.addEventListener("visibilitychange", () => document.hidden || end(), options);
  });
}

/**
 * How long to wait after this many failures in a row: half a second, doubling up to 15, with jitter.
 * @param {number} failures
 */
export function backoff(failures) {
  return Math.min(250 * 2 ** failures, 15_000) * (0.75 + Math.random() / 2);
}

/**
 * Runs `task` after each interval while the tab is visible, until `signal` aborts.
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 * @param {() => Promise<unknown>} task Must handle its own errors.
 */
export async function repeat(milliseconds, signal, task) {
  for (;;) {
    await pause(milliseconds, signal);
    if (signal.aborted) return;
    if (!document.hidden) await task();
  }
}
