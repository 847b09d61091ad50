// Bundles, rules and bidders' terms in words.

import { money } from "./money.js";
import { count, dotted } from "./words.js";

/** A bid's `items`, which are a list or a map, as a Map to units. */
export const unitsOf = (items) =>
  new Map(Array.isArray(items) ? items.map((item) => [item, 1]) : Object.entries(items));

export const withUnits = (item, units) => (units === 1 ? item : `${count(units)} × ${item}`);

export const bundleNames = (items) => [...unitsOf(items)].map((entry) => withUnits(...entry));

/** How often a bid may be won, or nothing if that is once. */
export function repeats({ min_quantity: least = 1, max_quantity: most = 1 }) {
  if (most === 1) return "";
  const from = least === most ? "exactly" : least === 1 ? "up to" : `${count(least)} to`;
  return `${from} ${count(most)} times`;
}

/** What a rule allows, such as "at most 70% of the units". */
export function allowed({ limit, min, max }, format = money) {
  const end = (value) => (value.endsWith("%") ? value : (limit === "spend" ? format : money)(value));
  const span = min && max && (min === max ? `exactly ${end(min)}` : `${end(min)} to ${end(max)}`);
  const last = max ?? min;
  const noun = last.endsWith("%") ? `of the ${limit}` : limit === "spend" ? "of spend" : limit;
  const ends = span || (min ? `at least ${end(min)}` : `at most ${end(max)}`);
  return `${ends} ${last === "1" ? noun.replace(/s$/, "") : noun}`;
}

export const ruleScope = ({ per = [], bidders, bidder_tag, items, item_tag, bids }) =>
  dotted(
    per.length > 0 && `for each ${[per].flat().join(" and ")}`,
    bidders?.join(", "),
    bidder_tag && `bidders tagged ${bidder_tag}`,
    items && `on ${items.join(", ")}`,
    item_tag && `on items tagged ${item_tag}`,
    bids && `from ${bids.length === 1 ? "bid" : "bids"} ${bids.join(", ")}`,
  );

/** Those of a bidder's terms that change the total. */
export const bidderTerms = ({ fixed_cost, adjust_percent, discounts = [] }) =>
  [
    fixed_cost && `a fixed cost of ${money(fixed_cost)}`,
    adjust_percent && `ranked at ${adjust_percent.replace(/^(?=\d)/, "+").replace("-", "−")}%`,
    ...discounts.map(({ percent, min_spend }) => `${percent}% off from ${money(min_spend)}`),
  ].filter(Boolean);
