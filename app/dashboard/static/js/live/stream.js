// Following a live auction's events. Each is complete, so the first one after a break catches up.

import { request } from "../api.js";

// The service sends an event at least every five seconds.
const SILENCE_MILLISECONDS = 12_000;
const RETRY_MILLISECONDS = 1000;

/**
 * Calls `onEvent(event)` and `onLost()` until `signal` is aborted.
 * Rejects if the service refuses for good, as when the auction is deleted or the link revoked.
 */
export async function followAuction(path, { query, signal, onEvent, onLost }) {
  while (!signal.aborted) {
    // The spread keeps all pages from coming back at the same moment.
    const earliestRetry = pause(RETRY_MILLISECONDS * (1 + Math.random()));
    const hasEndedWell = await listen(path, { query, signal, onEvent });
    if (signal.aborted) return;
    if (!hasEndedWell) onLost();
    await (document.hidden ? nextVisibilityChange(signal) : earliestRetry);
  }
}

/** Whether the service itself ended the stream after some events, as it does to a key's every minute. */
async function listen(path, { query, signal, onEvent }) {
  const attempt = new AbortController();
  const giveUp = () => attempt.abort();
  const either = AbortSignal.any([signal, attempt.signal]);
  addEventListener("offline", giveUp, { signal: either });
  // A browser keeps only six connections to a host, so tabs in the background give theirs up.
  document.addEventListener("visibilitychange", () => document.hidden && giveUp(), { signal: either });
  let watchdog = setTimeout(giveUp, SILENCE_MILLISECONDS);
  let hasHeard = false;
  try {
    const response = await request(`${path}/events`, { query, signal: either });
    for await (const event of eventsIn(response)) {
      clearTimeout(watchdog);
      watchdog = setTimeout(giveUp, SILENCE_MILLISECONDS);
      hasHeard = true;
      onEvent(event);
    }
    return hasHeard;
  } catch (error) {
    if (either.aborted || error.mayPass) return false;
    throw error;
  } finally {
    clearTimeout(watchdog);
    giveUp();
  }
}

async function* eventsIn(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  const broken = (error) => Promise.reject(Object.assign(error, { mayPass: true }));
  for (let rest = ""; ; ) {
    const { value, done } = await reader.read().catch(broken);
    if (done) return;
    const lines = (rest + value).split("\n");
    rest = lines.pop();
    yield* lines.filter((line) => line.startsWith("data:")).map((line) => JSON.parse(line.slice(5)));
  }
}

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

const nextVisibilityChange = (signal) =>
  new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true, signal }));
