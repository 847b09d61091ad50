// Shows the service's account of one bid: why it lost, and which winners it competes with.

import { valuesInWords } from "../criteria.js";
import { h, named } from "../dom.js";
import { lotLabel } from "../lots.js";
import { digits, roughly } from "../money.js";
import {
  bidderTerms,
  bidLots,
  bundleNames,
  chargeInWords,
  extent,
  priceBasis,
  ratedLot,
  unitsOf,
} from "../terms.js";
import { chips, facts } from "../ui/parts.js";
import { badge } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { bidderLabel, bidLink } from "./holdings.js";

export const outcomeBadge = (won) => (won ? badge("good", "Won") : badge("plain", "Lost"));

/** `bid` and its bidder's `terms` are as in the auction. `breakEven` is an element to put under the reason. */
export function accountView(account, { bid, terms, breakEven }, view) {
  const { rivals, outcome, item_prices } = account;
  const contested = new Set(rivals.flatMap((rival) => Object.keys(rival.units)));
  const { lots, format } = view;
  const names = bidLots(bid, lots);
  const marked = new Set(
    [...unitsOf(bid.items).keys()].flatMap((item, at) => (contested.has(item) ? [names[at]] : [])),
  );
  const remarks = [extent(bid, lots), chargeInWords(bid, format), ...valuesInWords(bid)].filter(Boolean);
  const title = h("h3", "Bid ", named(bid.id), bid.bidder !== bid.id && [" by ", named(bid.bidder)]);
  return [
    h("div.row", title, outcomeBadge(outcome === "won")),
    h(
      "p",
      h("strong.amount", format(bid.price)),
      ratedLot(bid) !== undefined && extent(bid, lots) && [" ", named(priceBasis(bid, lots))],
      " for ",
      chips(names, { most: 12, marked }),
      remarks.map((remark) => [", ", named(remark)]),
    ),
    h("p", account.reason),
    breakEven,
    ["won", "xor", "displaced"].includes(outcome) && circumstances(account, terms, view),
    rivals.length > 0 && [h("h4", "Winning bids that it competes with"), rivalTable(rivals, view)],
    item_prices && [h("h4", "Its price against its items' prices"), priceComparison(account, view)],
  ];
}

function circumstances({ binding_rules }, terms, view) {
  const { words } = view;
  const inWords = terms ? bidderTerms(terms, view) : [];
  return (
    inWords.length + binding_rules.length > 0 &&
    facts([
      [`Its ${words.bidder.toLowerCase()}'s terms`, inWords.join("; ")],
      ["Rules that bind the award", binding_rules.length > 0 && chips(binding_rules, { most: 4 })],
    ])
  );
}

function rivalTable(rivals, view) {
  const { holdings, format, words, lots } = view;
  const columns = [
    {
      title: words.bidder,
      cell: ({ bid, bidder }) => [bidderLabel(holdings.get(bidder)), h("small", "bid ", bidLink(bid, view))],
    },
    {
      title: "Wins",
      cell: ({ units, has_other_items, is_alternative }) => [
        chips(bundleNames(units, lots), { most: 4 }),
        has_other_items && h("small", "With other items too"),
        is_alternative && h("small", "Same bidder, either-or"),
      ],
    },
    {
      title: "Price",
      style: ".number",
      cell: ({ price, quantity }) => [format(price), quantity !== 1 && h("small", `× ${digits(quantity)}`)],
    },
  ];
  return pagedTable(columns, inMemory(rivals, 8));
}

function priceComparison(
  { price, outcome, item_prices: { items, xor, total, shortfall } },
  { format, lots },
) {
  const longest = Math.max(Number(price), Number(total)) || 1;
  const bar = (label, style, amount, text) => [
    h("span.muted", label),
    h(`i.${style}`, { style: { width: `${(100 * Number(amount)) / longest}%` } }),
    h("span.number", text),
  ];
  const isShort = shortfall !== "0";
  const verdict = isShort
    ? `The bid is ${roughly(shortfall)} short of what the certificate prices its items at.`
    : "The bid covers what the certificate prices its items at.";
  let caveat = "Such a bid can still lose, when it fits badly with the others.";
  if (isShort) caveat = "These prices are a guide, not an offer that would have won.";
  if (outcome === "won") caveat = "These prices bound the total; nobody pays them.";
  const rows = Object.entries(items);
  if (xor !== "0") rows.push(["(its bidder's either-or rule)", xor]);
  const columns = [
    { title: "Item", cell: ([item]) => lotLabel(lots.get(item)) },
    { title: "Price", style: ".number", cell: ([, dual]) => roughly(dual) },
  ];
  return [
    h(
      "div.bars",
      bar("This bid", "best", price, format(price)),
      bar("Its items", "bound", total, roughly(total)),
    ),
    h("p.muted", `${verdict} ${caveat}`),
    h("details", h("summary", "Each item's price"), pagedTable(columns, inMemory(rows))),
  ];
}
