// The page that an invitation's link opens. The token is the URL's fragment, which reaches no server.

import { ApiError, get, speakAs } from "../api.js";
import { allBids } from "../auction/all-bids.js";
import { fill, h, named } from "../dom.js";
import { main } from "../frame.js";
import { Lots } from "../lots.js";
import { moneyIn } from "../money.js";
import { amendmentsCard } from "../ui/amendments.js";
import { heading } from "../ui/parts.js";
import { badge, empty, failure, loading, notice } from "../ui/states.js";
import { auctionName, exactMoment } from "../words.js";
import { deadline } from "./deadline.js";
import { outcomeCard } from "./outcome.js";
import { termsCard } from "./own-terms.js";
import { ratesCard } from "./rates.js";
import { privacyCard, receiptCard } from "./receipt.js";
import { refusalNotice, refusalsCard, withdrawnCard } from "./setbacks.js";
import { sheetCard } from "./sheet.js";
import { standingCard } from "./standing.js";

const REFRESH_MILLISECONDS = 15_000;
const CLOSING_REFRESH_MILLISECONDS = 3000;

const [token, auctionId] = location.hash.match(/bpi_([0-9a-f]{32})_\w+/) ?? [];
const path = `auctions/${auctionId}`;
let visit = new AbortController();
// Rates that are typed and not yet sent, by lot id, and the values for all lots. They outlast the redrawing for an amendment.
const [edits, commonValues] = [new Map(), []];

const show = (...content) => fill(main, h("div.stack", content));
const stageOf = ({ status, closing, awarded_at }) => [status, closing, awarded_at].join();
const summaryOf = ({ auction, bids }) =>
  JSON.stringify([auction.receipt, auction.refusals, auction.terms, bids]);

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
    allBids(path, signal),
    auction.awarded_at && get(`${path}/award`, { signal }),
  ]);
  const [refused, standing, terms, receipt] = Array.from({ length: 4 }, () => h("div.contents"));
  const [lots, format] = [new Lots(auction.items), moneyIn(auction.currency)];
  const page = {
    auction,
    lots,
    format,
    path,
    signal,
    bids,
    edits,
    commonValues,
    onChange: () => refresh(true),
  };
  const rates = isOpen && ratesCard(page);
  const draw = () => {
    fill(standing, standingCard(page));
    fill(terms, termsCard(page));
    fill(refused, refusalNotice(page.auction));
    fill(receipt, receiptCard(page.auction), refusalsCard(page.auction));
  };

  /** An outage passes, and must not take away what was typed. */
  async function refresh(haveBidsChanged) {
    try {
      const latest = await get(path, { signal });
      if (stageOf(latest) !== stageOf(auction)) return start();
      const isAmended = latest.amendments.length > auction.amendments.length;
      if (isAmended && !document.querySelector("dialog[open]")) return start();
      const current = { auction: latest, bids: await allBids(path, signal) };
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
  const weighed = auction.criteria.length ? " The values that you are asked for may count too." : "";
  show(
    heading({
      title: auctionName(auction),
      status: isOpen ? badge("good", "Open") : badge("plain", auction.closing ? "Closing" : "Closed"),
      text: ["You bid as ", h("strong", named(auction.bidder)), `. ${aim}${weighed}`],
      actions: deadline(auction, signal, () => refresh()),
    }),
    refused,
    isOpen && amendedNotice(auction),
    auction.closing ? closingNotice() : !isOpen && outcomeCard(page, award),
    h(
      "div.columns",
      h("div.stack", rates, standing, withdrawnCard(page)),
      h(
        "div.stack",
        amendmentsCard(auction),
        terms,
        receipt,
        isOpen && sheetCard(page),
        privacyCard(auction),
      ),
    ),
  );
  const pause = auction.closing ? CLOSING_REFRESH_MILLISECONDS : REFRESH_MILLISECONDS;
  const timer = setInterval(() => document.hidden || refresh(), pause);
  signal.addEventListener("abort", () => clearInterval(timer));
}

const closingNotice = () =>
  notice("info", h("p", "The bidding has closed. What arrived in time is still being read, and counts."));

/** Until the bidder has sent bids since. */
function amendedNotice({ amendments, receipt, withdrawn_bids }) {
  const { time } = amendments.at(-1) ?? {};
  if (!time || (receipt && new Date(receipt.received_at) > new Date(time))) return null;
  const hasLostBids = withdrawn_bids.some(({ withdrawn_at }) => withdrawn_at === time);
  const text = `The auction was amended on ${exactMoment(time)}.`;
  return hasLostBids
    ? notice("warn", h("p", `${text} That withdrew some of your bids: see below.`))
    : notice("info", h("p", text));
}

addEventListener("hashchange", () => location.reload());
start();
