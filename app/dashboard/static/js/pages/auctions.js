import { listing, postingOnce } from "../api.js";
import { auctionBadge } from "../auction/status.js";
import { aim, DIRECTIONS } from "../direction.js";
import { h, named } from "../dom.js";
import { button } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { choices, field, statusFilter } from "../ui/fields.js";
import { icon } from "../ui/icons.js";
import { heading } from "../ui/parts.js";
import { empty } from "../ui/states.js";
import { keepFresh, pagedTable } from "../ui/table.js";
import { auctionName, count, LANGUAGES, moment } from "../words.js";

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
          "Open one, add bids as they arrive, and close it when the time is up.",
          button("Open your first auction", create),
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
  const actions = [filter, button([icon("plus"), "New auction"], create, ".primary")];
  show(
    heading({ title: "Open auctions", text: "Auctions that collect their bids over time.", actions }),
    h("div.card", auctions),
  );
  keepFresh(auctions.refresh, signal);
}

async function create() {
  const postOnce = postingOnce();
  const name = h("input", { required: true, autofocus: true });
  const items = h("textarea", { rows: 5, placeholder: "north quay\nsouth quay = 20000\nmooring * 12 = 800" });
  const direction = choices("Kind", "direction", DIRECTIONS, "sell");
  const language = choices("A bidder may win", "language", LANGUAGES, "or");
  const hint =
    "One a line, with any number of units after “ * ” and any reserve for a unit after “=”. Leave it empty to accept bids on anything.";
  let created;
  const action = async () => {
    const json = {
      name: name.value.trim(),
      direction: direction.querySelector(":checked").value,
      items: parseItems(items.value),
      language: language.querySelector(":checked").value,
    };
    created = await postOnce("auctions", { json });
  };
  const body = [field("Name", name), direction, field("Items for sale, or to buy", items, hint), language];
  if (await openDialog({ title: "New auction", body, verb: "Open for bids", action }))
    location.hash = `#/auctions/${created.id}`;
}

function parseItems(text) {
  const lines = text.split("\n").filter((line) => line.trim());
  return lines.map((line) => {
    const [, lot, reserve] = line.match(/^(.*)=(.*)$/) ?? [line, line];
    const [, id, quantity] = lot.match(/^(.*) \* +(\S+)\s*$/) ?? [lot, lot];
    return { id: id.trim(), quantity, reserve: reserve?.trim() };
  });
}
