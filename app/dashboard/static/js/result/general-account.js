// The account of one bid in a purchase, or under quantities, terms or rules.

import { h, named } from "../dom.js";
import { bidderTerms, repeats, withUnits } from "../terms.js";
import { chips, facts } from "../ui/parts.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { count } from "../words.js";
import { accountHeading } from "./account.js";
import { bidderLabel, bidLink } from "./holdings.js";

export function generalAccount(bid, finding, view) {
  const { format, result, words } = view;
  const terms = finding.terms ? bidderTerms(finding.terms) : [];
  const binding = result.rules.filter((rule) => rule.binding).map((rule) => rule.name);
  const bundle = chips(
    [...bid.units].map((entry) => withUnits(...entry)),
    { most: 12 },
  );
  return [
    accountHeading(bid, finding.reason === "won"),
    h("p", h("strong.amount", format(bid.price)), " for ", bundle, repeats(bid) && `, ${repeats(bid)}`),
    h("p", reason(bid, finding, view)),
    ["won", "xor", "passed"].includes(finding.reason) &&
      terms.length + binding.length > 0 &&
      facts([
        [`Its ${words.bidder.toLowerCase()}'s terms`, terms.join("; ")],
        ["Rules that bind the award", binding.length > 0 && chips(binding, { most: 4 })],
      ]),
    finding.rivals.length > 0 && [h("h4", "Winning bids that it competes with"), rivalTable(finding, view)],
  ];
}

function reason(bid, { reason: kind, won, reserve, scarce }, { format, result }) {
  const side = result.direction === "buy" ? "above" : "below";
  const wording = {
    won: () =>
      won.quantity === 1
        ? "It is won once."
        : `It is won ${count(won.quantity)} times, for ${format(won.total)}.`,
    zero: () => "A bid of 0 never wins.",
    reserve: () => `It is ${side} the reserves of its units, which are ${format(reserve)}.`,
    oversized: () => ["It needs more units of ", named(scarce), " than there are."],
    xor: () => "Its bidder wins with another bid, and only one of the two may win.",
    passed: () =>
      result.status === "optimal" && result.gap === 0
        ? "No permitted allocation that takes it has a better total. Bids are judged together, so its price alone does not decide."
        : "The best allocation that was found does without it. That allocation is not proven best, so a better one may take it.",
  };
  return wording[kind]();
}

function rivalTable({ rivals }, view) {
  const { holdings, format, words } = view;
  const columns = [
    {
      title: words.bidder,
      cell: ({ bid }) => [bidderLabel(holdings.get(bid.bidder)), h("small", "bid ", bidLink(bid.id, view))],
    },
    {
      title: "Wins",
      cell: ({ won, shared, xor }) => [
        chips(
          shared.map((item) => withUnits(item, won.units[item])),
          { most: 4 },
        ),
        won.items.length > shared.length && h("small", "With other items too"),
        xor && h("small", "Same bidder, either-or"),
      ],
    },
    {
      title: "Price",
      style: ".number",
      cell: ({ won }) => [format(won.price), won.quantity > 1 && h("small", `× ${count(won.quantity)}`)],
    },
  ];
  return pagedTable(columns, inMemory(rivals, 8));
}
