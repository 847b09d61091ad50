// The standing bids of an open auction.

import { get, listing, remove } from "../api.js";
import { binds } from "../bidding.js";
import { h, named } from "../dom.js";
import { lotsCell, priceCell } from "../ui/bid-cells.js";
import { iconButton } from "../ui/buttons.js";
import { confirmed, openDialog } from "../ui/dialog.js";
import { field } from "../ui/fields.js";
import { searchBox } from "../ui/parts.js";
import { empty, toast } from "../ui/states.js";
import { pagedTable } from "../ui/table.js";

const PAGE = 15;
const STRIKING =
  "Bids bind, so strike one only if it is a mistake. The log and the archive show that you did.";

/** The table has `finder`, a field that looks a bid up by its id. */
export function bidTable(auction, { lots, format, signal, onChange }) {
  const path = `auctions/${auction.id}/bids`;
  const isOpen = auction.status === "open";
  const [verb, done] = binds(auction) ? ["Strike", "struck"] : ["Withdraw", "withdrawn"];
  const withdraw = async (bid) => {
    const text = [
      "Bid ",
      named(bid.id),
      bid.bidder && [" by ", named(bid.bidder)],
      ` for ${format(bid.price)} will be in no later job.`,
      binds(auction) && ` ${STRIKING}`,
    ];
    if (
      await confirmed(`${verb} this bid?`, text, `${verb} bid`, () =>
        remove(`${path}/${encodeURIComponent(bid.id)}`),
      )
    ) {
      toast(`The bid is ${done}.`);
      await onChange();
    }
  };
  const columns = [
    {
      title: "Bidder",
      cell: (bid) => [bid.bidder === null ? "–" : named(bid.bidder), h("small", "bid ", named(bid.id))],
    },
    {
      title: "Items",
      cell: (bid) => lotsCell(bid, lots),
    },
    {
      title: "Price",
      style: ".number",
      cell: (bid, bids) => priceCell(bid, bids, { lots, currency: auction.currency }),
    },
    isOpen && {
      title: h("span.unseen", verb),
      style: ".tight",
      cell: (bid) => iconButton("cross", `${verb} bid ${bid.id}`, () => withdraw(bid), ".compact"),
    },
  ];
  let wanted = "";
  const all = listing(path, "bids", { signal, limit: PAGE });
  const one = async () => {
    // No bid is called "." or "..", which as part of a URL would name something else.
    const bid = /^\.\.?$/.test(wanted)
      ? null
      : await get(`${path}/${encodeURIComponent(wanted)}`, { signal }).catch(ifMissing);
    return { rows: bid ? [bid] : [], next: null };
  };
  const none = () =>
    wanted
      ? empty("search", "No standing bid has this id")
      : empty(
          "list",
          isOpen ? "No bids yet" : "No bids",
          isOpen && "Add them one by one, from a file, or through the API.",
        );
  const table = pagedTable(columns, all, none);
  const find = (_, typed) => {
    wanted = typed;
    table.restart(wanted ? one : all);
  };
  return Object.assign(table, {
    finder: auction.counts.bids > PAGE && searchBox("Find a bid by its id", find),
  });
}

/** While a round is sealed no bid is listed, so its bidder has to give the id. Resolves to whether it was struck. */
export function strikeById(auction) {
  // As part of a URL, "." and ".." would name something else.
  const id = h("input", { required: true, autofocus: true, pattern: "(?!\\s*\\.{0,2}\\s*$).*" });
  const body = [h("p.muted", STRIKING), field("The bid's id", id, "Its bidder sees it in its list of bids.")];
  const action = async () => {
    await remove(`auctions/${auction.id}/bids/${encodeURIComponent(id.value.trim())}`);
    toast("The bid is struck.");
  };
  return openDialog({ title: "Strike a bid", body, verb: "Strike bid", action, dangerous: true });
}

const ifMissing = (error) => (error.status === 404 ? null : Promise.reject(error));
