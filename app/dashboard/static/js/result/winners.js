// The winning bids, and their items' shares.

import { named } from "../dom.js";
import { moneyLike } from "../money.js";
import { bundleNames } from "../terms.js";
import { card, chips } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { empty } from "../ui/states.js";
import { count } from "../words.js";
import { bidderLabel, bidLink } from "./holdings.js";

/** Paying as bid, the table of winners has every payment unless a bidder wins twice or gives a discount. */
export const winnersSayAll = ({ winners, payments }, { total }) =>
  payments.rule === "pay_as_bid" && payments.bidders.length === winners.length && total.discount === "0";

export function winnersCard(result, view) {
  const { winners } = result;
  const { holdings, format, words, breakdown } = view;
  if (!winners.length)
    return card({ title: "Winners" }, empty("list", "No bid wins", `Nothing is ${words.awarded}.`));
  const repeated = winners.some((winner) => winner.quantity > 1);
  const columns = [
    {
      title: words.bidder,
      cell: ({ bidder }) => bidderLabel(holdings.get(bidder)),
      total: breakdown.total.discount === "0" ? "All winners" : "Before discounts",
    },
    { title: "Bid", style: ".wide", cell: ({ bid }) => bidLink(bid, view) },
    { title: `${words.item}s`, cell: ({ items, units }) => chips(bundleNames(units ?? items)) },
    repeated && { title: "Times won", style: ".number.wide", cell: ({ quantity }) => count(quantity) },
    repeated && { title: "Price", style: ".number.wide", cell: ({ price }) => format(price) },
    {
      title: repeated ? "Total" : "Price",
      style: ".number",
      cell: ({ total }) => format(total),
      total: format(breakdown.total.spend),
    },
  ];
  const text = winnersSayAll(result, breakdown) && words.payments.pay_as_bid;
  return searchableCard(
    { title: "Winners", text, label: "Filter winners" },
    columns,
    winners,
    ({ bid, bidder, items }) => [bid, bidder, ...items],
  );
}

export function sharesCard({ item_shares }) {
  const shares = Object.entries(item_shares ?? {});
  if (!shares.length) return null;
  const format = moneyLike(Object.values(item_shares));
  const columns = [
    { title: "Item", cell: ([item]) => named(item) },
    { title: "Share", style: ".number", cell: ([, share]) => format(share) },
  ];
  const text = "Each winning price, split among its items by Shapley value.";
  return searchableCard({ title: "Item shares", text, label: "Filter items" }, columns, shares, ([item]) => [
    item,
  ]);
}
