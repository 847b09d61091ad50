// What each winning bidder pays, and under the core rule, who forces it.

import { h } from "../dom.js";
import { moneyLike, subtract, sum } from "../money.js";
import { chips } from "../ui/parts.js";
import { notice } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { count, RULES } from "../words.js";
import { bidderLabel } from "./holdings.js";
import { searchableCard } from "./winners.js";

export function paymentsCard({ payments, winners }, { holdings, format }) {
  const { rule, bidders, exact } = payments;
  // Paying as bid, the table of winners says it all unless a bidder wins twice.
  if (!bidders.length || (rule === "pay_as_bid" && bidders.length === winners.length)) return null;
  const summed = (title, amountOf, style) => {
    // Core payments can have more decimals than any price.
    const amounts = bidders.map(amountOf);
    const own = moneyLike([...amounts, ...winners.map((winner) => winner.price)]);
    return {
      title,
      style: `.number${style}`,
      cell: (entry) => own(amountOf(entry)),
      total: own(sum(amounts)),
    };
  };
  const tally = (title, countOf) => ({
    title,
    style: ".number",
    cell: ({ bidder }) => count(countOf(holdings.get(bidder).items)),
  });
  const given = (field) => bidders.every((entry) => entry[field] != null);
  const columns = [
    { title: "Bidder", cell: ({ bidder }) => bidderLabel(holdings.get(bidder)), total: "All winners" },
    rule === "pay_as_bid" && tally("Winning bids", (items) => new Set(items.map(({ bid }) => bid)).size),
    rule === "pay_as_bid" && tally("Items", (items) => items.length),
    given("objective_without") && {
      title: "Best total without it",
      style: ".number.wide",
      cell: (entry) => format(entry.objective_without),
    },
    rule !== "pay_as_bid" && summed("Offered", (entry) => entry.bid_total, ""),
    rule === "core" && given("vcg_payment") && summed("VCG alone", (entry) => entry.vcg_payment, ".wide"),
    rule !== "pay_as_bid" && summed("Saves", (entry) => subtract(entry.bid_total, entry.payment), ".wide"),
    summed("Pays", (entry) => entry.payment, ".key-figure"),
  ];
  return searchableCard(
    { title: "Payments", text: `${RULES[rule].label}. ${RULES[rule].hint}`, label: "Filter bidders" },
    columns,
    bidders,
    ({ bidder }) => [bidder],
    !exact &&
      notice(
        "warn",
        "These payments are not exact: a search behind them ended without a proof. Nobody pays more than it offered.",
      ),
    payments.coalitions?.length > 0 && coalitions(payments.coalitions, format),
  );
}

function coalitions(binding, format) {
  const columns = [
    { title: "Coalition", cell: ({ bidders }) => chips(bidders, { most: 5 }) },
    { title: "Its bids", style: ".wide", cell: ({ bids }) => chips(bids, { most: 5 }) },
    { title: "Winners it displaces", cell: ({ payers }) => chips(payers, { most: 5 }) },
    { title: "Must pay together", style: ".number", cell: ({ must_pay }) => format(must_pay) },
  ];
  return [
    h(
      "div",
      h("h3", "Coalitions that set these payments"),
      h(
        "p.muted.small",
        "Had the winners paid any less, each of these groups would have offered the seller more.",
      ),
    ),
    pagedTable(columns, inMemory(binding, 5)),
  ];
}
