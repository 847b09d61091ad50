// The account of one bid: why it lost, what it collides with, and its price against its items' prices.

import { h, named } from "../dom.js";
import { compare, roughly, subtract } from "../money.js";
import { chips } from "../ui/parts.js";
import { badge } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { plural } from "../words.js";
import { bidderLabel, bidLink } from "./holdings.js";

export const outcomeBadge = (won) => (won ? badge("good", "Won") : badge("plain", "Lost"));

export const accountHeading = ({ id, bidder }, won) =>
  h("div.row", h("h3", "Bid ", named(id), bidder !== id && [" by ", named(bidder)]), outcomeBadge(won));

export function account(bid, finding, view) {
  const { format } = view;
  const contested = new Set(finding.rivals.flatMap((rival) => [...rival.shared]));
  return [
    accountHeading(bid, finding.reason === "won"),
    h("p", h("strong.amount", format(bid.price)), " for ", chips(bid.items, { most: 12, marked: contested })),
    h("p", reason(bid, finding, format)),
    finding.rivals.length > 0 && [h("h4", "Winning bids in its way"), rivalTable(finding.rivals, view)],
    h("h4", "Its price against its items' prices"),
    priceComparison(bid, finding, format),
  ];
}

function reason(bid, { reason: kind, rivals, reserve, displaced, swapGain }, format) {
  const swap = {
    "-1": () =>
      `Taking it instead would lower the total by ${format(subtract("0", swapGain))}, before other bids fill any gap.`,
    0: () => "Taking it instead would give the same total.",
    1: () =>
      `Taking it instead would raise the total by ${format(swapGain)}: the search ended before it found that.`,
  }[compare(swapGain, "0")];
  const wording = {
    won: () => "It wins all of its items.",
    zero: () => "A bid of 0 never wins.",
    reserve: () =>
      `It is ${format(subtract(reserve, bid.price))} below the reserves of its items, which are ${format(reserve)}.`,
    overlooked: () => `No winning bid stands in its way. ${swap()}`,
    xor: () => `Its bidder wins with another bid, and only one of the two may win. ${swap()}`,
    tie: () => "An earlier bid offers the same price for the same items, and has priority.",
    outbid: () => `Another bid offers ${format(subtract(displaced, bid.price))} more for the same items.`,
    collision: () =>
      `It collides with ${plural(rivals.length, "winning bid")} worth ${format(displaced)}. ${swap()}`,
  };
  return wording[kind]();
}

function rivalTable(rivals, { holdings, format, inspect }) {
  const columns = [
    { title: "Bid", cell: ({ bid }) => bidLink(bid.id, { inspect }) },
    { title: "Bidder", style: ".wide", cell: ({ bid }) => bidderLabel(holdings.get(bid.bidder)) },
    {
      title: "Collides on",
      cell: ({ shared, xor }) => [
        chips([...shared], { most: 4, marked: shared }),
        xor && h("small", "Same bidder, either-or"),
      ],
    },
    { title: "Price", style: ".number", cell: ({ bid }) => format(bid.price) },
  ];
  return pagedTable(columns, inMemory(rivals, 8));
}

function priceComparison(bid, { reason: kind, itemPrices, xorPrice, cost }, format) {
  const order = compare(bid.price, cost);
  const longest = Math.max(Number(bid.price), Number(cost)) || 1;
  const bar = (label, style, amount, text) => [
    h("span.muted", label),
    h(`i.${style}`, { style: { width: `${(100 * Number(amount)) / longest}%` } }),
    h("span.number", text),
  ];
  const verdict =
    order < 0
      ? `The bid is ${roughly(subtract(cost, bid.price))} short of what the certificate prices its items at.`
      : "The bid covers what the certificate prices its items at.";
  const caveat = {
    true: " These prices bound the total; nobody pays them.",
    false:
      order < 0
        ? " These prices are a guide, not an offer that would have won."
        : " Such a bid can still lose, when it fits badly with the others.",
  }[kind === "won"];
  const rows = [...itemPrices, ...(xorPrice === "0" ? [] : [["(its bidder's either-or rule)", xorPrice]])];
  const columns = [
    { title: "Item", cell: ([item]) => named(item) },
    { title: "Price", style: ".number", cell: ([, price]) => roughly(price) },
  ];
  return [
    h(
      "div.bars",
      bar("This bid", "best", bid.price, format(bid.price)),
      bar("Its items", "bound", cost, roughly(cost)),
    ),
    h("p.muted", verdict + caveat),
    h("details", h("summary", "Each item's price"), pagedTable(columns, inMemory(rows))),
  ];
}
