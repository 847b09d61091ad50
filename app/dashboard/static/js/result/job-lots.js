// A job's lots, with their text and what became of each. They come after the rest of the page.

import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { Lots } from "../lots.js";

// The service opens the whole auction for them, which a large plain sale is not worth.
const MAX_PLAIN_BIDS = 20_000;

export const hasText = ({ description, unit }) => Boolean(description || unit);

/** A promise of each lot's award. */
export async function lotAwards({ id, counts, result }, signal) {
  if (result.version === 1 && counts.bids > MAX_PLAIN_BIDS) return [];
  return (await get(`jobs/${id}/lots`, { signal })).lots;
}

/** Shows `draw(lots)` at once, with bare names, and again if `awards` bring descriptions or units. */
export function withLotText(awards, draw) {
  const slot = h("div.contents", draw(new Lots()));
  awards.then(
    (lots) => lots.some(hasText) && fill(slot, draw(new Lots(lots))),
    // The names alone still say which lot is meant.
    () => {},
  );
  return slot;
}
