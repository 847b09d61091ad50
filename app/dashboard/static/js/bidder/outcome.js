// What the close, and then the award, mean for the bidder.

import { h, named } from "../dom.js";
import { moneyLike } from "../money.js";
import { bundleNames, chargeInWords, hasCharge } from "../terms.js";
import { inCurrency } from "../ui/numbers.js";
import { card, chips, figures } from "../ui/parts.js";
import { empty } from "../ui/states.js";
import { inMemory, pagedTable } from "../ui/table.js";
import { count, exactMoment } from "../words.js";

export function outcomeCard({ auction, lots }, award) {
  const title = "Your outcome";
  if (!award && auction.bidding === "rounds") {
    const text = "The auctioneer may open another round, or publish the award. Either shows here.";
    return card({ title }, empty("lock", `Round ${auction.round} has closed`, text));
  }
  if (!award)
    return card(
      { title },
      empty(
        "lock",
        "The bidding has closed",
        "Your outcome shows here once the auctioneer publishes the award.",
      ),
    );
  const { winners, bid_total, discount, charges = "0", payment } = award;
  const text = `Published ${exactMoment(award.awarded_at)}.`;
  if (!winners.length) return card({ title, text }, empty("info", "Nothing was awarded to you"));
  const format = moneyLike([bid_total, payment, ...winners.map(({ price }) => price)], auction.currency);
  const columns = [
    { title: "You win", cell: ({ units }) => chips(bundleNames(units, lots)) },
    { title: "Bid", style: ".wide", cell: ({ bid }) => named(bid) },
    { title: "Price", style: ".number.wide", cell: ({ price }) => format(price) },
    {
      title: "Total",
      style: ".number",
      cell: (won) => [format(won.total), hasCharge(won) && h("small", chargeInWords(won, format))],
    },
  ];
  return card(
    { title, text },
    figures([
      [inCurrency(auction.direction === "buy" ? "You are paid" : "You pay", auction), format(payment)],
      bid_total !== payment && ["You bid", format(bid_total)],
      discount !== "0" && ["After your discount of", format(discount)],
      charges !== "0" && ["With your charges of", format(charges)],
      ["Winning bids", count(winners.length)],
    ]),
    pagedTable(columns, inMemory(winners)),
  );
}
