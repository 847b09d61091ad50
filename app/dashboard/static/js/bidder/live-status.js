// Keeping a bidder's page up to date in a live auction, and the bar that says where the bidder stands.

import { fill, h } from "../dom.js";
import { caveats, lostNotice } from "../live/caveats.js";
import { followAuction } from "../live/stream.js";
import { count } from "../words.js";

/**
 * `hasMovedOn(event)` says whether the page shows an earlier stage of the auction.
 * `refresh()` fetches the auction and the bids again, and `restart()` draws the page afresh.
 */
export function liveStatus(page, clock, { hasMovedOn, refresh, restart }) {
  const { feedback, path, signal } = page;
  const connection = h("div");
  // The bids are fetched again only when the feedback names others, and then once for each such list.
  let fetchedFor = null;

  async function onEvent(event) {
    const wasCutOff = feedback.isCutOff;
    fill(connection);
    clock.update({ closed_at: page.auction.closed_at, ...event });
    feedback.take(event.feedback);
    const named = JSON.stringify(event.feedback.bids.map(({ id }) => id));
    const hasOtherBids = named !== fetchedFor && namesOtherBids(event.feedback, page.bids);
    if (!(wasCutOff || hasOtherBids || hasMovedOn(event))) return;
    fetchedFor = named;
    if (!(await refresh())) fetchedFor = null;
  }
  function onLost() {
    if (!feedback.isCutOff) fill(connection, lostNotice());
    feedback.cutOff();
  }
  followAuction(path, { signal, onEvent, onLost }).catch((error) =>
    error.status ? restart() : Promise.reject(error),
  );

  const standing = feedback.slot("strong", () => standingInWords(page));
  standing.role = "status";
  const remarks = feedback.slot("span.muted.small", () => remarksOn(page));
  return h(
    "section.live-status",
    { "aria-label": "Where you stand" },
    h("div", standing, remarks),
    clock,
    connection,
  );
}

/** Stale feedback may lack a bid only because that is new, and not because it was struck. */
function namesOtherBids({ bids: named, stale }, bids) {
  const known = new Set(bids.map(({ id }) => id));
  return named.some(({ id }) => !known.has(id)) || (!stale && named.length < known.size);
}

function standingInWords({ auction, feedback: { latest } }) {
  if (!latest) return "Connecting…";
  const [all, leading] = [latest.bids.length, latest.bids.filter(({ winning }) => winning).length];
  if (!all) return "You have no bid yet";
  if (!auction.feedback.includes("winning"))
    return all === 1 ? "You have 1 bid" : `You have ${count(all)} bids`;
  if (all === 1) return leading ? "Your bid leads" : "Your bid does not lead";
  if (!leading) return "None of your bids leads";
  return `${count(leading)} of your ${count(all)} bids ${leading === 1 ? "leads" : "lead"}`;
}

function remarksOn({ auction, feedback: { latest, isCutOff } }) {
  if (!latest || isCutOff) return "Not up to date";
  return (
    caveats(latest) ||
    (auction.status === "open" ? "Up to date" : "Provisional, until the award is published")
  );
}
