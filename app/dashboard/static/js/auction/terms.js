// An auction's items, rules and bidders' terms.

import { DIRECTIONS } from "../direction.js";
import { h, named } from "../dom.js";
import { moneyLike } from "../money.js";
import { allowed, bidderTerms, ruleScope } from "../terms.js";
import { card } from "../ui/parts.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { count, dotted, sentence } from "../words.js";

const tagged = (tags) => tags && `tagged ${tags.join(", ")}`;

const entry = (name, ...details) => [
  named(name),
  dotted(...details) && h("small", named(dotted(...details))),
];

export function itemsCard({ items, items_declared, direction, cover }) {
  const format = moneyLike(items.flatMap((item) => [item.reserve, item.baseline]));
  const isSale = direction === "sell";
  const { item: noun } = DIRECTIONS[direction];
  const columns = [
    {
      title: noun,
      cell: ({ id, baseline, tags }) => entry(id, baseline && `baseline ${format(baseline)}`, tagged(tags)),
    },
    items.some((item) => item.quantity) && {
      title: "Units",
      style: ".number",
      cell: (item) => count(item.quantity ?? 1),
    },
    {
      title: "Reserve",
      style: ".number",
      cell: ({ reserve }) => (reserve === null || (isSale && reserve === "0") ? "–" : format(reserve)),
    },
  ];
  const text = [
    items_declared
      ? "A bid on anything else is refused."
      : `Any item that is bid on is ${isSale ? "for sale" : "to be bought"}.`,
    !isSale && "A lot without a reserve must be bought in full.",
    cover === "at_least" && "More units than these may be bought.",
  ];
  return card(
    { title: `${noun}s`, text: text.filter(Boolean).join(" ") },
    items.length > 0 && pagedTable(columns, inMemory(items)),
  );
}

export function rulesCard({ rules }) {
  const cell = (rule) => entry(rule.name, sentence(allowed(rule)), ruleScope(rule));
  return rules.length > 0 && card({ title: "Rules" }, pagedTable([{ title: "Rule", cell }], inMemory(rules)));
}

export function biddersCard({ bidders, direction }) {
  const title = DIRECTIONS[direction].bidder;
  const cell = (bidder) => entry(bidder.id, ...bidderTerms(bidder), tagged(bidder.tags));
  return (
    bidders.length > 0 &&
    card({ title: `${title}s' terms` }, pagedTable([{ title, cell }], inMemory(bidders)))
  );
}
