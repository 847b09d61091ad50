// The winning bids, and their items' shares.

import { currencyOf } from "../direction.js";
import { h } from "../dom.js";
import { lotLabel, lotName, withAnyUnit } from "../lots.js";
import { digits, moneyLike } from "../money.js";
import { bundleNames, chargeInWords, hasCharge } from "../terms.js";
import { card, chips } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { empty } from "../ui/states.js";
import { bidderLabel, bidLink } from "./holdings.js";

const isPlainSum = ({ discount, charges }) => discount === "0" && charges === "0";

/** Paying as bid, the table of winners has every payment unless a bidder wins twice, or has a discount or a charge. */
export const winnersSayAll = ({ winners, payments }, { total }) =>
  payments.rule === "pay_as_bid" && payments.bidders.length === winners.length && isPlainSum(total);

export function winnersCard(result, view) {
  const { winners } = result;
  const { holdings, format, words, breakdown, lots } = view;
  if (!winners.length)
    return card({ title: "Winners" }, empty("list", "No bid wins", `Nothing is ${words.awarded}.`));
  const repeated = winners.some((winner) => winner.quantity !== 1);
  const columns = [
    {
      title: words.bidder,
      cell: ({ bidder }) => bidderLabel(holdings.get(bidder)),
      total: isPlainSum(breakdown.total) ? "All winners" : "Before discounts and charges",
    },
    { title: "Bid", style: ".wide", cell: ({ bid }) => bidLink(bid, view) },
    { title: `${words.item}s`, cell: ({ items, units }) => chips(bundleNames(units ?? items, lots)) },
    repeated && { title: "Quantity", style: ".number.wide", cell: (won) => amountWon(won, lots) },
    repeated && { title: "Price", style: ".number.wide", cell: ({ price }) => format(price) },
    {
      title: repeated ? "Total" : "Price",
      style: ".number",
      cell: (won) =>
        hasCharge(won) ? [format(won.total), h("small", chargeInWords(won, format))] : format(won.total),
      total: format(breakdown.total.spend),
    },
  ];
  const text = winnersSayAll(result, breakdown) && words.payments.pay_as_bid;
  return searchableCard(
    { title: "Winners", text, label: "Filter winners" },
    columns,
    winners,
    ({ bid, bidder, items }) => [bid, bidder, ...items.map((item) => lotName(lots.get(item)))],
  );
}

/** What a winner's price is multiplied by: the units of a rate, or how often any other bid is won. */
function amountWon({ items: [item, other], units, quantity }, lots) {
  if (!other && units[item] === quantity) return withAnyUnit(quantity, lots.get(item));
  return quantity === 1 ? "Once" : `${digits(quantity)} times`;
}

export function sharesCard(result, { lots }) {
  const { item_shares } = result;
  const shares = Object.entries(item_shares ?? {});
  if (!shares.length) return null;
  const format = moneyLike(Object.values(item_shares), currencyOf(result));
  const columns = [
    { title: "Item", cell: ([item]) => lotLabel(lots.get(item)) },
    { title: "Share", style: ".number", cell: ([, share]) => format(share) },
  ];
  const text = "Each winning price, split among its items by Shapley value.";
  return searchableCard({ title: "Item shares", text, label: "Filter items" }, columns, shares, ([item]) => [
    lotName(lots.get(item)),
  ]);
}
