// The bidder's standing bids.

import { h, named } from "../dom.js";
import { bidLots, ratedLot } from "../terms.js";
import { iconButton } from "../ui/buttons.js";
import { confirmed } from "../ui/dialog.js";
import { card, chips } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { empty, toast } from "../ui/states.js";
import { plural } from "../words.js";
import { bandsNote, offerColumns, withdrawAll } from "./offers.js";
import { standingRates } from "./standing-rates.js";
import { standingTotal } from "./total.js";

export function standingCard(page) {
  const { auction, lots, bids, onChange } = page;
  const [title, isOpen] = ["Your bids", auction.status === "open"];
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
    const action = () => withdrawAll(page, together);
    if (!(await confirmed("Withdraw this bid?", text, "Withdraw bid", action))) return;
    toast("The bid is withdrawn.");
    await onChange();
  };
  const [bundle, price] = offerColumns(page);
  const columns = [
    bundle,
    { title: "Bid", style: ".wide", cell: ({ id }) => named(id) },
    price,
    isOpen && {
      title: h("span.unseen", "Withdraw"),
      style: ".tight",
      cell: (bid) => iconButton("cross", `Withdraw bid ${bid.id}`, () => withdraw(bid), ".compact"),
    },
  ];
  const text = `The auctioneer holds ${plural(bids.length, "bid")} of yours.${isOpen ? " You can replace or withdraw any until the close." : ""}`;
  return searchableCard(
    { title, text, label: "Filter your bids" },
    columns,
    bids,
    (bid) => [bid.id, ...bidLots(bid, lots)],
    bandsNote(bids),
    isOpen && standingTotal(page),
  );
}
