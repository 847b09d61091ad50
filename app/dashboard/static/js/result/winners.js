// The winning bids, and their items' shares.

import { h, named } from "../dom.js";
import { moneyLike } from "../money.js";
import { card, chips, searchBox } from "../ui/parts.js";
import { empty } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { bidderLabel } from "./holdings.js";

const SEARCH_FROM = 10;

/** A card with a table of `rows`, and for many, a search among the names that `namesOf(row)` gives. */
export function searchableCard({ title, text, label }, columns, rows, namesOf, ...rest) {
  const list = pagedTable(columns, inMemory(rows), () => empty("search", "Nothing matches"));
  const search = (words) =>
    list.restart(
      inMemory(rows.filter((row) => namesOf(row).some((name) => name.toLowerCase().includes(words)))),
    );
  return card({ title, text, aside: rows.length > SEARCH_FROM && searchBox(label, search) }, list, rest);
}

export function winnersCard({ winners, payments, revenue }, { holdings, format, inspect }) {
  if (!winners.length) return card({ title: "Winners" }, empty("list", "No bid wins", "Nothing is sold."));
  const columns = [
    { title: "Bidder", cell: ({ bidder }) => bidderLabel(holdings.get(bidder)), total: "All winners" },
    {
      title: "Bid",
      style: ".wide",
      cell: ({ bid }) => h("button.link", { type: "button", onclick: () => inspect(bid) }, named(bid)),
    },
    { title: "Items", cell: ({ items }) => chips(items) },
    { title: "Price", style: ".number", cell: ({ price }) => format(price), total: format(revenue) },
  ];
  const text =
    payments.rule === "pay_as_bid" &&
    payments.bidders.length === winners.length &&
    "Each winner pays what it offered.";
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
