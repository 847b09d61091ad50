// The page that an invitation's link opens. The token is the URL's fragment, which reaches no server.

import { ApiError, get, speakAs } from "../api.js";
import { allBids } from "../auction/all-bids.js";
import { isLive, mayBid, stageName } from "../bidding.js";
import { fill, h, named } from "../dom.js";
import { main } from "../frame.js";
import { Lots } from "../lots.js";
import { moneyIn } from "../money.js";
import { amendmentsCard } from "../ui/amendments.js";
import { announcedCard } from "../ui/announced.js";
import { deadline } from "../ui/deadline.js";
import { heading } from "../ui/parts.js";
import { badge, empty, failure, loading, notice } from "../ui/states.js";
import { auctionName, exactMoment } from "../words.js";
import { Feedback, givesFeedback } from "./feedback.js";
import { liveBidCard } from "./live-bid.js";
import { liveStatus } from "./live-status.js";
import { outcomeCard } from "./outcome.js";
import { termsCard } from "./own-terms.js";
import { ratesCard } from "./rates.js";
import { privacyCard, receiptCard } from "./receipt.js";
import { roundFeedback } from "./round-feedback.js";
import { refusalNotice, refusalsCard, withdrawnCard } from "./setbacks.js";
import { sheetCard } from "./sheet.js";
import { standingCard } from "./standing.js";

const REFRESH_MILLISECONDS = 15_000;
const CLOSING_REFRESH_MILLISECONDS = 3000;
const SOON_SECONDS = 3600;
const LIVE_SOON_SECONDS = 60;

const [token, auctionId] = location.hash.match(/bpi_([0-9a-f]{32})_\w+/) ?? [];
const path = `auctions/${auctionId}`;
let visit = new AbortController();
// Rates that are typed and not yet sent, by lot id, and the values for all lots. They outlast the redrawing for an amendment.
const [edits, commonValues] = [new Map(), []];

const show = (...content) => fill(main, h("div.stack", content));
const stageOf = ({ status, closing, awarded_at, round = 1 }) =>
  [status, closing, new Date(awarded_at).getTime(), round].join();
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
  const [isOpen, live] = [auction.status === "open", isLive(auction)];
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
    feedback: new Feedback(),
    onChange: () => refresh(true),
  };
  const rates = mayBid(auction) && !live && ratesCard(page);
  const feedbackNote = !live && givesFeedback(auction) && roundFeedback(page);
  const draw = () => {
    keepingFocus(standing, () => fill(standing, standingCard(page, feedbackNote)));
    fill(terms, termsCard(page));
    fill(refused, refusalNotice(page.auction));
    fill(receipt, receiptCard(page.auction), refusalsCard(page.auction));
    page.feedback.redraw();
  };
  const clock = live
    ? deadline({ signal, soonSeconds: LIVE_SOON_SECONDS })
    : deadline({ signal, soonSeconds: SOON_SECONDS, onDue: () => refresh() });
  clock.update(auction);

  /** Whether the service answered. An outage passes, and must not take away what was typed. */
  async function refresh(haveBidsChanged) {
    try {
      const latest = await get(path, { signal });
      if (hasMovedOn({ ...latest, amendments: latest.amendments.length })) return start();
      const current = { auction: latest, bids: await allBids(path, signal) };
      // Drawing takes away the focus.
      if (!haveBidsChanged && summaryOf(current) === summaryOf(page)) return true;
      Object.assign(page, current);
      if (rates) rates.redraw();
      draw();
      return true;
    } catch (error) {
      if (error.status === 401) start();
      else if (haveBidsChanged && !signal.aborted)
        fill(standing, h("div.card", failure(error, page.onChange)));
      return false;
    }
  }

  /** An amendment waits until no dialog is open. */
  const hasMovedOn = (latest) =>
    stageOf(latest) !== stageOf(auction) ||
    (latest.amendments > auction.amendments.length && !document.querySelector("dialog[open]"));

  draw();
  document.title = `${auctionName(auction)} · Your bids`;
  show(
    pageHeading(auction, !live && clock),
    live && !award && liveStatus(page, clock, { hasMovedOn, refresh, restart: start }),
    refused,
    isOpen && !auction.shortlisted && notShortlistedNotice(auction),
    isOpen && amendedNotice(auction),
    auction.closing ? closingNotice() : !isOpen && outcomeCard(page, award),
    h(
      "div.columns",
      h(
        "div.stack",
        live && isOpen && liveBidCard(page),
        // A later round begins with how the bids stand.
        feedbackNote ? [standing, rates] : [rates, standing],
        withdrawnCard(page),
      ),
      h(
        "div.stack",
        announcedCard(auction, format),
        amendmentsCard(auction),
        terms,
        receipt,
        mayBid(auction) && sheetCard(page),
        privacyCard(auction),
      ),
    ),
  );
  // Until its award, a live auction's events say when there is something to fetch.
  if (live && !award) return;
  const pause = auction.closing ? CLOSING_REFRESH_MILLISECONDS : REFRESH_MILLISECONDS;
  const timer = setInterval(() => document.hidden || refresh(), pause);
  signal.addEventListener("abort", () => clearInterval(timer));
}

function pageHeading(auction, actions) {
  const aim =
    auction.direction === "buy"
      ? "The auctioneer buys, and the lowest total wins."
      : "The highest total wins.";
  const weighed = auction.criteria.length ? " The values that you are asked for may count too." : "";
  return heading({
    title: auctionName(auction),
    status: badge(
      auction.status === "open" ? "good" : "plain",
      auction.closing ? "Closing" : stageName(auction),
    ),
    text: ["You bid as ", h("strong", named(auction.bidder)), `. ${aim}${weighed}`],
    actions,
  });
}

/** If the focus was on a labelled control in `element`, it goes to the one that `draw()` puts in its place. */
async function keepingFocus(element, draw) {
  const label = element.contains(document.activeElement) && document.activeElement.ariaLabel;
  draw();
  // A table gets its rows a moment after it is made.
  await new Promise(requestAnimationFrame);
  if (label) element.querySelector(`[aria-label="${CSS.escape(label)}"]`)?.focus({ preventScroll: true });
}

const notShortlistedNotice = ({ round }) =>
  notice(
    "info",
    h("p", `Round ${round} is for a shortlist that you are not on. Your earlier bids still stand.`),
  );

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
