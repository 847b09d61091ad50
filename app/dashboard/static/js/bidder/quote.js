// The price to win for a bid in a live auction. It is asked for only when the bidder does something,
// since every page asking at every bid would swamp the service.

import { post } from "../api.js";
import { orBetter } from "../bidding.js";
import { fill, h } from "../dom.js";
import { button } from "../ui/buttons.js";
import { inCurrency } from "../ui/numbers.js";
import { inPageWords } from "../wording.js";
import { sentence } from "../words.js";

// Picking several lots in a row then costs one of the bidder's limited quotes.
const SETTLE_MILLISECONDS = 400;

export const givesQuotes = ({ bidding, feedback }) => bidding === "live" && feedback.includes("price_to_win");

/**
 * The element has `ask(bid)`, and `clear(hint)` for when there is no bid to ask about.
 * A quote goes into `priceInput`, unless the bidder has typed a price of its own there.
 */
export function quoteView(page, priceInput) {
  const answer = h("div");
  let [asking, asked, quote, suggested] = [new AbortController(), null, null, ""];
  const caveat = page.feedback.slot("div.outdated", () => quote && whyOutdated(quote, page.feedback));
  const again = button("Quote again", () => fetchQuote(restart()), ".compact");

  function suggest(price) {
    if (priceInput.value === suggested) priceInput.value = price;
    suggested = price;
  }

  function show(found, content) {
    quote = found;
    suggest(quote?.price_to_win ?? "");
    fill(answer, content);
    caveat.redraw();
    again.hidden = !asked;
  }

  function restart() {
    asking.abort();
    asking = new AbortController();
    show(null, h("p.muted", "Working out the price to win…"));
    return AbortSignal.any([asking.signal, page.signal]);
  }

  async function fetchQuote(signal) {
    try {
      const found = await post(`${page.path}/quote`, { json: asked, signal });
      show(found, quoteInWords(found, page));
    } catch (error) {
      if (!signal.aborted) show(null, h("p", `There is no quote. ${causeOf(error)}`));
    }
  }

  function ask({ items, min_quantity, max_quantity, xor_groups, fixed_charge, values }) {
    asked = { items, min_quantity, max_quantity, xor_groups, fixed_charge, values };
    const signal = restart();
    setTimeout(() => fetchQuote(signal), SETTLE_MILLISECONDS);
  }

  function clear(hint) {
    asking.abort();
    asked = null;
    show(null, h("p.muted", hint));
  }

  const element = h("div.quote", h("div", { role: "status" }, answer, caveat), again);
  return Object.assign(element, { ask, clear });
}

const causeOf = ({ faults, message }) =>
  faults?.length ? sentence(inPageWords(faults[0].message)) : message;

function whyOutdated({ revision, stale }, { latest, isCutOff }) {
  if (isCutOff) return "It may be out of date: the connection is lost.";
  const isPassed = latest && (latest.revision > revision || (latest.stale && latest.revision === revision));
  return (stale || isPassed) && "Out of date: the bids have changed since.";
}

function quoteInWords({ price_to_win: price, exact, any_price }, { auction, format }) {
  if (any_price) return h("p", "Any price would lead for now: no other bids can supply this.");
  if (price === null)
    return h("p", exact ? "No price would make this bid lead now." : "No price to win was found in time.");
  const mayDo = auction.direction === "buy" ? "higher" : "lower";
  return [
    h("p.muted.small", inCurrency("Price to win", auction)),
    h("p", h("strong.amount", format(price)), ` ${orBetter(auction)}`),
    !exact && h("p.small", `Not exact: a ${mayDo} price may win too.`),
  ];
}
