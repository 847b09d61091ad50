// The standing bids of an open auction.

import { listing, remove } from "../api.js";
import { h, named } from "../dom.js";
import { money } from "../money.js";
import { iconButton } from "../ui/buttons.js";
import { confirmed } from "../ui/dialog.js";
import { chips } from "../ui/parts.js";
import { empty, toast } from "../ui/states.js";
import { pagedTable } from "../ui/table.js";

export function bidTable(auction, { signal, onChange }) {
  const path = `auctions/${auction.id}/bids`;
  const isOpen = auction.status === "open";
  const withdraw = async (bid) => {
    const text = ["Bid ", named(bid.id), bid.bidder && [" by ", named(bid.bidder)], ` for ${money(bid.price)} will be in no later job.`];
    if (await confirmed("Withdraw this bid?", text, "Withdraw bid", () => remove(`${path}/${encodeURIComponent(bid.id)}`))) {
      toast("The bid is withdrawn.");
      await onChange();
    }
  };
  const columns = [
    { title: "Bidder", cell: (bid) => [bid.bidder === null ? "–" : named(bid.bidder), h("small", "bid ", named(bid.id))] },
    {
      title: "Items",
      cell: (bid) => [chips(bid.items), bid.xor_groups.length > 0 && h("small", "XOR group: ", named(bid.xor_groups.join(", ")))],
    },
    { title: "Price", style: ".number", cell: (bid) => money(bid.price) },
    isOpen && {
      title: h("span.unseen", "Withdraw"),
      style: ".tight",
      cell: (bid) => iconButton("cross", `Withdraw bid ${bid.id}`, () => withdraw(bid), ".compact"),
    },
  ];
  const none = () => empty("list", isOpen ? "No bids yet" : "No bids", isOpen && "Add them one by one, from a file, or through the API.");
  return pagedTable(columns, listing(path, "bids", { signal, limit: 15 }), none);
}
