// A live auction for a projector: the leading bids, their total and the time that is left.

import { get } from "../api.js";
import { addFloorBid } from "../auction/add.js";
import { auctionBadge } from "../auction/status.js";
import { isLive } from "../bidding.js";
import { lotTiles } from "../board/tiles.js";
import { DIRECTIONS } from "../direction.js";
import { fill, h, named, setText } from "../dom.js";
import { caveats, lostNotice } from "../live/caveats.js";
import { followAuction } from "../live/stream.js";
import { moneyIn } from "../money.js";
import { button } from "../ui/buttons.js";
import { deadline } from "../ui/deadline.js";
import { checkbox } from "../ui/fields.js";
import { icon } from "../ui/icons.js";
import { inCurrency } from "../ui/numbers.js";
import { empty } from "../ui/states.js";
import { auctionName, dotted, plural } from "../words.js";

export async function boardPage({ id, query, show, signal, reload }) {
  const path = `auctions/${id}`;
  const auction = await get(path, { signal });
  if (!isLive(auction)) {
    const back = h("a.button", { href: `#/${path}` }, "To the auction");
    return show(h("div.card", empty("info", "There is no board", "Only a live auction has one.", back)));
  }
  const names = query.has("names");
  const [tiles, clock] = [lotTiles(auction), deadline({ signal, soonSeconds: 60 })];
  const [status, total, remarks, connection] = [h("span"), h("strong.amount"), h("p.muted"), h("div")];
  const floorBid = button([icon("plus"), "Floor bid"], () => addFloorBid(auction, { suggestsNames: names }));
  const format = moneyIn(auction.currency);

  function onEvent(event) {
    const isAmended = event.amendments > (auction.amendments?.length ?? 0);
    if (isAmended && !document.querySelector("dialog[open]")) return reload();
    const { board } = event;
    fill(connection);
    fill(status, auctionBadge({ ...auction, ...event }));
    setText(total, board.total === null ? "None yet" : format(board.total));
    setText(remarks, remarksOn(event));
    floorBid.hidden = event.status !== "open";
    clock.update(event);
    tiles.update(board);
  }
  const onLost = () => connection.firstChild || fill(connection, lostNotice());

  show(
    h(
      "div.board",
      h(
        "header",
        h("div", h("div.row", h("h1", named(auctionName(auction))), status), remarks),
        h("p.board-total", h("span.muted", inCurrency(DIRECTIONS[auction.direction].total, auction)), total),
        clock,
      ),
      connection,
      tiles,
      h(
        "footer.row",
        h("a.back", { href: `#/${path}` }, icon("left"), "The auction"),
        namesSwitch(path, names, reload),
        floorBid,
        document.fullscreenEnabled && button("Full screen", switchFullScreen),
      ),
    ),
  );
  await followAuction(path, { query: { names }, signal, onEvent, onLost });
}

function remarksOn({ status, board }) {
  const { leaders, open_lots, total, stale } = board;
  return dotted(
    plural(leaders.length, "leading bid"),
    open_lots.length > 0 && `${plural(open_lots.length, "lot")} open`,
    total === null && !stale && "The rules allow no award yet",
    caveats(board),
    status !== "open" && "Provisional: the auctioneer makes the award",
  );
}

/** The choice is in the URL, so that it outlasts a reload. Without it, no name reaches this page. */
function namesSwitch(path, names, reload) {
  const onchange = () => {
    history.replaceState(null, "", `#/${path}/board${names ? "" : "?names"}`);
    reload();
  };
  return checkbox("Show names", { checked: names, onchange });
}

const switchFullScreen = () =>
  document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen();
