import { listing } from "../api.js";
import { createAuction } from "../auction/create.js";
import { auctionBadge } from "../auction/status.js";
import { aim } from "../direction.js";
import { h, named } from "../dom.js";
import { button } from "../ui/buttons.js";
import { statusFilter } from "../ui/fields.js";
import { icon } from "../ui/icons.js";
import { heading } from "../ui/parts.js";
import { empty } from "../ui/states.js";
import { keepFresh, pagedTable } from "../ui/table.js";
import { auctionName, count, moment } from "../words.js";

const COLUMNS = [
  {
    title: "Auction",
    cell: (auction) => [
      h("a", { href: `#/auctions/${auction.id}` }, named(auctionName(auction))),
      h("small", aim(auction)),
      h("small", moment(auction.created_at)),
    ],
  },
  { title: "Status", cell: auctionBadge },
  { title: "Items", style: ".number.wide", cell: ({ counts }) => count(counts.items) },
  { title: "Bidders", style: ".number.wide", cell: ({ counts }) => count(counts.bidders) },
  { title: "Bids", style: ".number", cell: ({ counts }) => count(counts.bids) },
];

export function auctionsPage({ show, signal, query }) {
  let status = query.get("status") ?? "";
  const source = () => listing("auctions", "auctions", { query: { status }, signal });
  const none = () =>
    status
      ? empty("list", "No such auctions", "No auction has this status now.")
      : empty(
          "list",
          "No auctions yet",
          "List the lots, invite your bidders, and find the winners when the time is up.",
          button("Open your first auction", createAuction),
        );
  const auctions = pagedTable(COLUMNS, source(), none);
  const filter = statusFilter(
    "auctions",
    [
      ["open", "Open"],
      ["closed", "Closed"],
    ],
    status,
    (chosen) => {
      status = chosen;
      auctions.restart(source());
    },
  );
  const actions = [filter, button([icon("plus"), "New auction"], createAuction, ".primary")];
  show(
    heading({ title: "Open auctions", text: "Auctions that collect their bids over time.", actions }),
    h("div.card", auctions),
  );
  keepFresh(auctions.refresh, signal);
}
