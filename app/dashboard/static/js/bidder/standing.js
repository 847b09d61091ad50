// The bidder's standing bids.

import { post } from "../api.js";
import { binds, isLive, mayBid } from "../bidding.js";
import { h, named } from "../dom.js";
import { bidLots, ratedLot } from "../terms.js";
import { button, iconButton } from "../ui/buttons.js";
import { confirmed } from "../ui/dialog.js";
import { card, chips } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { empty, toast } from "../ui/states.js";
import { plural } from "../words.js";
import { feedbackColumn } from "./feedback.js";
import { improveBid } from "./improve.js";
import { bandsNote, offerColumns } from "./offers.js";
import { standingRates } from "./standing-rates.js";
import { standingTotal } from "./total.js";

/** `note` goes under the bids. */
export function standingCard(page, note) {
  const { auction, lots, bids, onChange } = page;
  const [title, isOpen] = ["Your bids", mayBid(auction)];
  if (!bids.length)
    return card(
      { title },
      empty("list", isOpen ? "No bids yet" : "You have no bids", isOpen && "What you send shows here."),
    );
  const withdraw = async (bid) => {
    const tiers = standingRates(page).get(ratedLot(bid))?.tiers ?? [];
    const together = tiers.some(({ id }) => id === bid.id) ? tiers : [bid];
    const text = [
      "Your bid on ",
      chips(bidLots(bid, lots)),
      together.length > 1
        ? ` will not take part, at any of its ${together.length} prices.`
        : " will not take part.",
    ];
    const action = () =>
      post(`${page.path}/bids`, { json: { bids: [], withdraw: together.map(({ id }) => id) } });
    if (!(await confirmed("Withdraw this bid?", text, "Withdraw bid", action))) return;
    toast("The bid is withdrawn.");
    await onChange();
  };
  const [bundle, price] = offerColumns(page);
  const withdrawing = {
    title: h("span.unseen", "Withdraw"),
    style: ".tight",
    cell: (bid) => iconButton("cross", `Withdraw bid ${bid.id}`, () => withdraw(bid), ".compact"),
  };
  const improve = async (bid) => (await improveBid(page, bid)) && onChange();
  const improving = {
    title: h("span.unseen", "Improve"),
    style: ".tight",
    cell: (bid) =>
      bid.price !== null &&
      Object.assign(
        button("Improve", () => improve(bid), ".compact"),
        { ariaLabel: `Improve bid ${bid.id}` },
      ),
  };
  const told = feedbackColumn(page);
  const columns = [
    bundle,
    { title: "Bid", style: ".wide", cell: ({ id }) => named(id) },
    price,
    told,
    isOpen && (binds(auction) ? improving : withdrawing),
  ];
  const mayDo = binds(auction)
    ? " You can improve any, but withdraw none."
    : " You can replace or withdraw any until the close.";
  const text = `The auctioneer holds ${plural(bids.length, "bid")} of yours.${isOpen ? mayDo : ""}`;
  const element = searchableCard(
    { title, text, label: "Filter your bids" },
    columns,
    isLive(auction) ? bids.toReversed() : bids,
    (bid) => [bid.id, ...bidLots(bid, lots)],
    bandsNote(bids),
    note,
    isOpen && !isLive(auction) && standingTotal(page),
  );
  element.classList.toggle("with-feedback", Boolean(told));
  return element;
}
