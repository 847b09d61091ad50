// What each winning bidder pays or is paid, and under the core rule, who forces it.

import { currencyOf } from "../direction.js";
import { h } from "../dom.js";
import { moneyLike } from "../money.js";
import { chips } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { notice } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { count, RULES } from "../words.js";
import { bidderLabel } from "./holdings.js";
import { winnersSayAll } from "./winners.js";

export function paymentsCard(result, { holdings, words, breakdown }) {
  const { payments, winners } = result;
  const { rule, exact } = payments;
  const { bidders, total } = breakdown;
  if (!bidders.length || winnersSayAll(result, breakdown)) return null;
  const bestWithout = new Map(payments.bidders.map((entry) => [entry.bidder, entry.objective_without]));
  // Core payments can have more decimals than any price.
  const own = moneyLike(
    [
      result.objective,
      ...winners.map((winner) => winner.price),
      ...bidders.flatMap((entry) => [entry.bid_total, entry.payment, entry.vcg_payment]),
    ],
    currencyOf(result),
  );
  const summed = (title, key, style) => ({
    title,
    style: `.number${style}`,
    cell: (entry) => own(entry[key]),
    total: own(total[key]),
  });
  const tally = (title, key) => ({ title, style: ".number", cell: (entry) => count(entry[key]) });
  const isAsBid = rule === "pay_as_bid";
  const columns = [
    { title: words.bidder, cell: ({ bidder }) => bidderLabel(holdings.get(bidder)), total: "All winners" },
    isAsBid && tally("Winning bids", "bids"),
    isAsBid && tally(`${words.item}s`, "items"),
    total.discount !== "0" && summed("Discount", "discount", ".wide"),
    total.charges !== "0" && summed("Charges", "charges", ".wide"),
    [...bestWithout.values()].every(Boolean) && {
      title: "Best total without it",
      style: ".number.wide",
      cell: ({ bidder }) => own(bestWithout.get(bidder)),
    },
    !isAsBid && summed("Offered", "bid_total", ""),
    rule === "core" && total.vcg_payment !== null && summed("VCG alone", "vcg_payment", ".wide"),
    !isAsBid && summed(words.margin, "payoff", ".wide"),
    summed(words.pays, "payment", ".key-figure"),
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
