import { get } from "../api.js";

/** Every standing bid that the key or the token may see, of the auction at `path`. */
export async function allBids(path, signal) {
  const bids = [];
  for (let cursor; cursor !== null; ) {
    const page = await get(`${path}/bids`, { query: { cursor, limit: 1000 }, signal });
    bids.push(...page.bids);
    cursor = page.next_cursor;
  }
  return bids;
}
