// An auction's items, criteria, rules and bidders' terms. `view` has its `lots` and the `format` of its money.

import { get } from "../api.js";
import { isAsked, weightInWords } from "../criteria.js";
import { DIRECTIONS } from "../direction.js";
import { h, named } from "../dom.js";
import { lotDetails, lotLabel, withAnyUnit } from "../lots.js";
import { digits, moneyLike } from "../money.js";
import { allowed, bidderTerms, ruleScope } from "../terms.js";
import { card } from "../ui/parts.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { dotted, sentence } from "../words.js";

const tagged = (tags) => tags && `tagged ${tags.join(", ")}`;

const remarks = (...details) => dotted(...details) && h("small", named(dotted(...details)));

const entry = (name, ...details) => [named(name), remarks(...details)];

export function itemsCard(auction) {
  const { items, items_declared, direction, cover, currency, zero_prices, reserves_are } = auction;
  const format = moneyLike(
    items.flatMap((item) => [item.reserve, item.baseline]),
    currency,
  );
  const isSale = direction === "sell";
  const { item: noun } = DIRECTIONS[direction];
  const hasReserve = ({ reserve }) => reserve !== null && !(isSale && reserve === "0");
  const columns = [
    {
      title: noun,
      cell: (lot) => [
        lotLabel(lot),
        remarks(
          ...lotDetails(lot),
          lot.step && `in steps of ${digits(lot.step)}`,
          lot.baseline && `baseline ${format(lot.baseline)}`,
          tagged(lot.tags),
        ),
      ],
    },
    items.some((lot) => lot.quantity || lot.unit) && {
      title: "Quantity",
      style: ".number",
      cell: (lot) => withAnyUnit(lot.quantity ?? 1, lot),
    },
    { title: "Reserve", style: ".number", cell: (lot) => (hasReserve(lot) ? format(lot.reserve) : "–") },
  ];
  const text = [
    items_declared
      ? "A bid on anything else is refused."
      : `Any item that is bid on is ${isSale ? "for sale" : "to be bought"}.`,
    !isSale && "A lot without a reserve must be bought in full.",
    cover === "at_least" && "More units than these may be bought.",
    reserves_are === "alternatives" && "A bid that is worse than its reserve may still win.",
    zero_prices === "accept" && "A price of 0 can win.",
  ];
  return card(
    { title: `${noun}s`, text: text.filter(Boolean).join(" ") },
    items.length > 0 && pagedTable(columns, inMemory(items)),
  );
}

export function criteriaCard({ criteria = [] }, view) {
  const columns = [
    { title: "Criterion", cell: (criterion) => entry(criterion.name, weightInWords(criterion, view)) },
    {
      title: "Its value",
      cell: (criterion) => (isAsked(criterion) ? "Bidders are asked" : "You score each bidder"),
    },
  ];
  const text = "They count for the ranking, and are not paid. Bidders see no weight.";
  return criteria.length > 0 && card({ title: "Criteria", text }, pagedTable(columns, inMemory(criteria)));
}

export function rulesCard({ rules }, { lots, format }) {
  const cell = (rule) => entry(rule.name, sentence(allowed(rule, format)), ruleScope(rule, lots));
  return rules.length > 0 && card({ title: "Rules" }, pagedTable([{ title: "Rule", cell }], inMemory(rules)));
}

export function biddersCard({ bidders, direction }, view) {
  const title = DIRECTIONS[direction].bidder;
  const cell = (bidder) => entry(bidder.id, ...bidderTerms(bidder, view), tagged(bidder.tags));
  return (
    bidders.length > 0 &&
    card({ title: `${title}s' terms` }, pagedTable([{ title, cell }], inMemory(bidders)))
  );
}

/** What invited bidders have stated themselves. It is hidden while none has, and has `refresh()`. */
export function statedTermsCard({ id, direction }, view, signal) {
  const title = DIRECTIONS[direction].bidder;
  const source = async (start) => {
    const { bidders } = await get(`auctions/${id}/terms`, { signal });
    const stating = bidders.filter((terms) => bidderTerms(terms, view).length);
    element.hidden = !stating.length;
    return inMemory(stating)(start);
  };
  const list = pagedTable(
    [{ title, cell: (terms) => entry(terms.bidder, ...bidderTerms(terms, view)) }],
    source,
    () => null,
  );
  const element = card({ title: `Terms that ${title.toLowerCase()}s stated` }, list);
  return Object.assign(element, { hidden: true, refresh: list.refresh });
}
