// The public API. Paths are relative, so the dashboard also works under a proxy's prefix.

import { askForKey, currentKey, forgetKey } from "./key.js";

/** A problem that the service reported, or with status 0, the lack of an answer. */
export class ApiError extends Error {
  constructor(status, { detail, code, errors, choices = [], plans = [] }) {
    super(detail);
    Object.assign(this, { status, code, faults: errors ?? [], choices, plans });
  }

  get mayPass() {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

const unanswered = () =>
  new ApiError(0, { detail: "The service does not answer. Check that it is running." });

let token = null;

/** From now on, speak with a bidder's token. Any API key that this browser holds is then never sent. */
export const speakAs = (invitation) => (token = invitation);

/** The response, if it is a success. Asks for an API key when the service wants one. */
export async function request(path, { method = "GET", query = {}, json, body, headers, signal } = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  const url = `v1/${path}${given.length ? `?${new URLSearchParams(given)}` : ""}`;
  for (let refused = false; ; ) {
    const key = token ?? currentKey();
    const response = await fetch(url, {
      method,
      signal,
      body: json ? JSON.stringify(json) : body,
      headers: { ...headers, ...(key && { Authorization: `Bearer ${key}` }) },
    }).catch((error) => Promise.reject(signal?.aborted ? error : unanswered()));
    if (response.ok) return response;
    const problem = await response
      .json()
      .catch(() => ({ detail: `The service answered ${response.status}.` }));
    if (response.status !== 401 || token) throw new ApiError(response.status, problem);
    if (key !== currentKey()) continue;
    if (key) {
      // The next round goes without: the key may be left from another service on this address.
      forgetKey();
      refused = true;
    } else if (!(await askForKey(refused))) {
      throw new ApiError(401, { detail: "This service needs an API key." });
    }
  }
}

export const get = async (path, options) => (await request(path, options)).json();
export const post = (path, options) => get(path, { ...options, method: "POST" });
export const remove = (path) => request(path, { method: "DELETE" });

/** A `post` for one form. After a post whose fate is unknown, the next has the same idempotency key. */
export function postingOnce() {
  let key;
  return async (path, options) => {
    key ??= crypto.getRandomValues(new Uint32Array(4)).join("-");
    try {
      const reply = await post(path, { ...options, headers: { "Idempotency-Key": key } });
      key = undefined;
      return reply;
    } catch (error) {
      if (error.mayPass === false) key = undefined;
      throw error;
    }
  };
}

/** A source for `pagedTable`, from a route whose reply has a list under `member`. */
export const listing =
  (path, member, { query, signal, limit = 20 }) =>
  async (cursor) => {
    const page = await get(path, { query: { ...query, cursor, limit }, signal });
    return { rows: page[member], next: page.next_cursor };
  };

/** A job, once it has ended. */
export async function endedJob(id, signal) {
  for (;;) {
    const job = await get(`jobs/${id}`, { query: { wait: 25 }, signal });
    if (job.finished_at) return job;
  }
}

/** A job's events from its start, until the stream closes. EventSource could not send the key. */
export async function* events(jobId, signal) {
  const response = await request(`jobs/${jobId}/events`, { signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ; ) {
    const { value, done } = await reader
      .read()
      .catch((error) => Promise.reject(signal.aborted ? error : unanswered()));
    if (done) return;
    const lines = (rest + value).split("\n");
    rest = lines.pop();
    yield* lines.filter((line) => line.startsWith("data:")).map((line) => JSON.parse(line.slice(5)));
  }
}

export const download = async (path, filename, query) =>
  saveAs(await (await request(path, { query })).blob(), filename);

export function saveAs(blob, filename) {
  const url = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href: url, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
