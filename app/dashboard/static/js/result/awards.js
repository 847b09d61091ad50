// How the units of each item are split among the winners.

import { h, named } from "../dom.js";
import { searchableCard } from "../ui/searchable.js";
import { count, inNaturalOrder, plural } from "../words.js";
import { bidderLabel } from "./holdings.js";

const PARTS_NAMED = 12;

/** `awards` are the `items` of the result's breakdown. */
export function awardsCard(awards, { holdings, words }) {
  const noun = words.item.toLowerCase();
  const split = awards.filter(({ won }) => won.length > 1).length;
  const columns = [
    { title: words.item, cell: ({ item }) => named(item) },
    { title: "Units", style: ".number", cell: ({ units }) => count(units) },
    { title: "Won by", style: ".split", cell: (award) => parts(award, holdings, words) },
  ];
  const text = split
    ? `${count(split)} of ${plural(awards.length, noun)} ${split === 1 ? "is" : "are"} split among several winners.`
    : `No ${noun} is split among several winners.`;
  return searchableCard(
    { title: `Award by ${noun}`, text, label: `Filter ${noun}s` },
    columns,
    awards.toSorted((a, b) => inNaturalOrder(a.item, b.item)),
    (award) => [award.item, ...award.won.map(([bidder]) => bidder)],
  );
}

function parts({ won: all, left }, holdings, words) {
  const segment = ([bidder, units]) =>
    h("i", { style: { "--hue": holdings.get(bidder).hue, "flex-grow": units } });
  const label = ([bidder, units]) => h("span", bidderLabel(holdings.get(bidder)), ": ", h("b", count(units)));
  return [
    h("div.split-bar", all.map(segment), left > 0 && h("i.left", { style: { "flex-grow": left } })),
    h(
      "div.legend",
      all.slice(0, PARTS_NAMED).map(label),
      all.length > PARTS_NAMED && h("span.muted", `${count(all.length - PARTS_NAMED)} more`),
      left > 0 && h("span.muted", `${words.leftOver}: `, h("b", count(left))),
    ),
  ];
}
