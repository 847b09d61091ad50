// What each winning bidder pays or is paid, and under the core rule, who forces it.

import { h } from "../dom.js";
import { distance, moneyLike, subtract, sum } from "../money.js";
import { chips } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { notice } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { count, RULES } from "../words.js";
import { bidderLabel } from "./holdings.js";
import { winnersSayAll } from "./winners.js";

export function paymentsCard(result, { holdings, words }) {
  const { payments, winners } = result;
  const { rule, bidders, exact } = payments;
  if (!bidders.length || winnersSayAll(result)) return null;
  const spends = new Map();
  for (const { bidder, total } of winners) spends.set(bidder, sum([spends.get(bidder) ?? "0", total]));
  const discountOf = (entry) => subtract(spends.get(entry.bidder), entry.bid_total);
  // Core payments can have more decimals than any price.
  const own = moneyLike([
    result.objective,
    ...winners.map((winner) => winner.price),
    ...bidders.flatMap((entry) => [entry.bid_total, entry.payment, entry.vcg_payment]),
  ]);
  const summed = (title, amountOf, style) => {
    return {
      title,
      style: `.number${style}`,
      cell: (entry) => own(amountOf(entry)),
      total: own(sum(bidders.map(amountOf))),
    };
  };
  const tally = (title, countOf) => ({
    title,
    style: ".number",
    cell: ({ bidder }) => count(countOf(holdings.get(bidder).items)),
  });
  const given = (field) => bidders.every((entry) => entry[field] != null);
  const columns = [
    { title: words.bidder, cell: ({ bidder }) => bidderLabel(holdings.get(bidder)), total: "All winners" },
    rule === "pay_as_bid" && tally("Winning bids", (items) => new Set(items.map(({ bid }) => bid)).size),
    rule === "pay_as_bid" && tally(`${words.item}s`, (items) => new Set(items.map(({ item }) => item)).size),
    bidders.some((entry) => discountOf(entry) !== "0") && summed("Discount", discountOf, ".wide"),
    given("objective_without") && {
      title: "Best total without it",
      style: ".number.wide",
      cell: (entry) => own(entry.objective_without),
    },
    rule !== "pay_as_bid" && summed("Offered", (entry) => entry.bid_total, ""),
    rule === "core" && given("vcg_payment") && summed("VCG alone", (entry) => entry.vcg_payment, ".wide"),
    rule !== "pay_as_bid" &&
      summed(words.margin, (entry) => distance(entry.bid_total, entry.payment), ".wide"),
    summed(words.pays, (entry) => entry.payment, ".key-figure"),
  ];
  return searchableCard(
    { title: "Payments", text: `${RULES[rule].label}. ${words.payments[rule]}`, label: "Filter bidders" },
    columns,
    bidders,
    ({ bidder }) => [bidder],
    !exact &&
      notice(
        "warn",
        `These payments are not exact: a search behind them ended without a proof. ${words.safe}`,
      ),
    payments.coalitions?.length > 0 && coalitions(payments.coalitions, own, words),
  );
}

function coalitions(binding, format, words) {
  const columns = [
    { title: "Coalition", cell: ({ bidders }) => chips(bidders, { most: 5 }) },
    { title: "Its bids", style: ".wide", cell: ({ bids }) => chips(bids, { most: 5 }) },
    { title: "Winners it displaces", cell: ({ payers }) => chips(payers, { most: 5 }) },
    { title: words.mustPay, style: ".number", cell: ({ must_pay }) => format(must_pay) },
  ];
  return [
    h("div", h("h3", "Coalitions that set these payments"), h("p.muted.small", words.blocked)),
    pagedTable(columns, inMemory(binding, 5)),
  ];
}
