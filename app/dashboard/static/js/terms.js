// Bundles, rules and bidders' terms in words. `lots` are a `Lots`, and `format` writes money.

import { valuesInWords } from "./criteria.js";
import { inUnits, lotName, perUnit, stepOf } from "./lots.js";
import { digits } from "./money.js";
import { dotted } from "./words.js";

/** A bid's `items`, which are a list or a map, as a Map to units. */
export const unitsOf = (items) =>
  new Map(Array.isArray(items) ? items.map((item) => [item, 1]) : Object.entries(items));

/** The id of the lot that a bid prices by the unit, if it does. */
export function ratedLot({ items }) {
  const [[lot, units], other] = unitsOf(items);
  return units === 1 && !other ? lot : undefined;
}

function withUnits(lot, units) {
  if (lot.unit) return `${lotName(lot)}, ${inUnits(units, lot)}`;
  return units === 1 ? lotName(lot) : `${digits(units)} × ${lotName(lot)}`;
}

/** Each lot with its units. */
export const bundleNames = (items, lots) =>
  [...unitsOf(items)].map(([id, units]) => withUnits(lots.get(id), units));

/** Each lot of a bid. A rate's is named without a quantity, which `extent` gives. */
export function bidLots(bid, lots) {
  const rated = ratedLot(bid);
  return rated === undefined ? bundleNames(bid.items, lots) : [lotName(lots.get(rated))];
}

/** How much of a bid may be won: "up to 100 t", "2 to 5 times". Nothing if it is simply won or lost. */
export function extent(bid, lots) {
  const { min_quantity: least = 1, max_quantity: most = 1 } = bid;
  const lot = ratedLot(bid) === undefined ? null : lots.get(ratedLot(bid));
  if (least === 1 && most === 1 && !lot?.unit) return "";
  const end = lot ? inUnits(most, lot) : `${digits(most)} times`;
  if (least === most) return `exactly ${end}`;
  return String(least) === stepOf(lot ?? {}) ? `up to ${end}` : `${digits(least)} to ${end}`;
}

/** What a bid's price is for: "per t", "each time", "for all". */
export function priceBasis(bid, lots) {
  if (ratedLot(bid) !== undefined) return perUnit(lots.get(ratedLot(bid)));
  return extent(bid, lots) ? "each time" : "for all";
}

export const hasCharge = ({ fixed_charge }) => Boolean(fixed_charge) && fixed_charge !== "0";

export const chargeInWords = (bid, format) => hasCharge(bid) && `plus ${format(bid.fixed_charge)} once`;

/** What a rule allows, such as "at most 70% of the units". */
export function allowed({ limit, of, min, max }, format) {
  const end = (value) => (value.endsWith("%") ? value : (limit === "spend" ? format : digits)(value));
  const span = min && max && (min === max ? `exactly ${end(min)}` : `${end(min)} to ${end(max)}`);
  const ends = span || (min ? `at least ${end(min)}` : `at most ${end(max)}`);
  if (of) return `${ends} as the ${limit} of ${of}`;
  const last = max ?? min;
  const noun = last.endsWith("%") ? `of the ${limit}` : limit === "spend" ? "of spend" : limit;
  return `${ends} ${last === "1" ? noun.replace(/s$/, "") : noun}`;
}

export const ruleScope = ({ per = [], bidders, bidder_tag, items, item_tag, bids }, lots) =>
  dotted(
    per.length > 0 && `for each ${[per].flat().join(" and ")}`,
    bidders?.join(", "),
    bidder_tag && `bidders tagged ${bidder_tag}`,
    items && `on ${items.map((id) => lotName(lots.get(id))).join("; ")}`,
    item_tag && `on items tagged ${item_tag}`,
    bids && `from ${bids.length === 1 ? "bid" : "bids"} ${bids.join(", ")}`,
  );

/** Those of a bidder's terms that bear on the award. */
export function bidderTerms(bidder, { lots, format }) {
  const { capacity, fixed_cost, adjust_percent, discounts = [] } = bidder;
  return [
    capacity && `at most ${inUnits(capacity, lots)} in all`,
    hasCharge(bidder) && `a fixed charge of ${format(bidder.fixed_charge)}`,
    fixed_cost && `a fixed cost of ${format(fixed_cost)}`,
    adjust_percent && `ranked at ${adjust_percent.replace(/^(?=\d)/, "+").replace("-", "−")}%`,
    ...discounts.map(({ percent, min_spend }) => `${percent}% off from ${format(min_spend)}`),
    ...valuesInWords(bidder),
  ].filter(Boolean);
}
