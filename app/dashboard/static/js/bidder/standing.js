// The bidder's standing bids.

import { remove } from "../api.js";
import { h, named } from "../dom.js";
import { bundleNames } from "../terms.js";
import { iconButton } from "../ui/buttons.js";
import { confirmed } from "../ui/dialog.js";
import { card, chips } from "../ui/parts.js";
import { searchableCard } from "../ui/searchable.js";
import { empty, toast } from "../ui/states.js";
import { plural } from "../words.js";
import { offerColumns } from "./offers.js";

/** A bid that is withdrawn already needs no more. */
export const unlessGone = (error) => error.status === 404 || Promise.reject(error);

export function standingCard({ auction, bids, path, onChange }) {
  const [title, isOpen] = ["Your bids", auction.status === "open"];
  if (!bids.length)
    return card(
      { title },
      empty("list", isOpen ? "No bids yet" : "You have no bids", isOpen && "What you send shows here."),
    );
  const withdraw = async (bid) => {
    const text = ["Your bid on ", chips(bundleNames(bid.items)), " will not take part."];
    const action = () => remove(`${path}/bids/${encodeURIComponent(bid.id)}`).catch(unlessGone);
    if (!(await confirmed("Withdraw this bid?", text, "Withdraw bid", action))) return;
    toast("The bid is withdrawn.");
    await onChange();
  };
  const [lots, price] = offerColumns(auction);
  const columns = [
    lots,
    { title: "Bid", style: ".wide", cell: ({ id }) => named(id) },
    price,
    isOpen && {
      title: h("span.unseen", "Withdraw"),
      style: ".tight",
      cell: (bid) => iconButton("cross", `Withdraw bid ${bid.id}`, () => withdraw(bid), ".compact"),
    },
  ];
  const text = `The auctioneer holds ${plural(bids.length, "bid")} of yours.${isOpen ? " You can replace or withdraw any until the close." : ""}`;
  return searchableCard({ title, text, label: "Filter your bids" }, columns, bids, (bid) => [
    bid.id,
    ...bundleNames(bid.items),
  ]);
}
