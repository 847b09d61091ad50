// The page that an invitation's link opens. The token is the URL's fragment, which reaches no server.

import { ApiError, get, speakAs } from "../api.js";
import { fill, h, named } from "../dom.js";
import { main } from "../frame.js";
import { heading } from "../ui/parts.js";
import { badge, empty, failure, loading } from "../ui/states.js";
import { auctionName } from "../words.js";
import { deadline } from "./deadline.js";
import { outcomeCard } from "./outcome.js";
import { ratesCard } from "./rates.js";
import { privacyCard, receiptCard } from "./receipt.js";
import { sheetCard } from "./sheet.js";
import { standingCard } from "./standing.js";

const REFRESH_MILLISECONDS = 15_000;

const [token, auctionId] = location.hash.match(/bpi_([0-9a-f]{32})_\w+/) ?? [];
const path = `auctions/${auctionId}`;
let visit = new AbortController();

const show = (...content) => fill(main, h("div.stack", content));
const stageOf = ({ status, awarded_at }) => status + awarded_at;
const summaryOf = ({ auction, bids }) => JSON.stringify([auction.receipt, bids]);

async function start() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit;
  show(h("div.card", loading()));
  try {
    if (!token) throw new ApiError(401, {});
    speakAs(token);
    await present(await get(path, { signal }), signal);
  } catch (error) {
    if (signal.aborted) return;
    const text = "It may be cut short, or the auctioneer may have revoked it. Ask them for a new one.";
    show(
      h(
        "div.card",
        error.status === 401 ? empty("lock", "This link does not work", text) : failure(error, start),
      ),
    );
  }
}

async function present(auction, signal) {
  const isOpen = auction.status === "open";
  const [bids, award] = await Promise.all([
    ownBids(signal),
    auction.awarded_at && get(`${path}/award`, { signal }),
  ]);
  const [standing, receipt] = [h("div"), h("div")];
  const page = { auction, path, signal, bids, onChange: () => refresh(true) };
  const rates = isOpen && ratesCard(page);
  const draw = () => {
    fill(standing, standingCard(page));
    fill(receipt, receiptCard(page.auction));
  };

  /** An outage passes, and must not take away what was typed. */
  async function refresh(haveBidsChanged) {
    try {
      const latest = await get(path, { signal });
      if (stageOf(latest) !== stageOf(auction)) return start();
      const current = { auction: latest, bids: await ownBids(signal) };
      // Drawing takes away the focus.
      if (!haveBidsChanged && summaryOf(current) === summaryOf(page)) return;
      Object.assign(page, current);
      if (rates) rates.redraw();
      draw();
    } catch (error) {
      if (error.status === 401) start();
      else if (haveBidsChanged && !signal.aborted)
        fill(standing, h("div.card", failure(error, page.onChange)));
    }
  }

  draw();
  document.title = `${auctionName(auction)} · Your bids`;
  const aim =
    auction.direction === "buy"
      ? "The auctioneer buys, and the lowest total wins."
      : "The highest total wins.";
  show(
    heading({
      title: auctionName(auction),
      status: isOpen ? badge("good", "Open") : badge("plain", "Closed"),
      text: ["You bid as ", h("strong", named(auction.bidder)), `. ${aim}`],
      actions: deadline(auction, signal, () => refresh()),
    }),
    !isOpen && outcomeCard(auction, award),
    h(
      "div.columns",
      h("div.stack", rates, standing),
      h("div.stack", receipt, isOpen && sheetCard(page), privacyCard(auction)),
    ),
  );
  const timer = setInterval(() => document.hidden || refresh(), REFRESH_MILLISECONDS);
  signal.addEventListener("abort", () => clearInterval(timer));
}

async function ownBids(signal) {
  const bids = [];
  for (let cursor; cursor !== null; ) {
    const page = await get(`${path}/bids`, { query: { cursor, limit: 1000 }, signal });
    bids.push(...page.bids);
    cursor = page.next_cursor;
  }
  return bids;
}

addEventListener("hashchange", () => location.reload());
start();
