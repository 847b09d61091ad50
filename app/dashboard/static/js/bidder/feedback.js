// What a bidder is told of its bids. It is filled in where it stands, since drawing a table takes away the focus.

import { isLive } from "../bidding.js";
import { fill, h } from "../dom.js";
import { onOneScale } from "../money.js";
import { icon } from "../ui/icons.js";
import { badge } from "../ui/states.js";
import { dotted } from "../words.js";

export class Feedback {
  /** As the service last gave it. Null until then. */
  latest = null;
  /** Live: whether the page has lost its connection. */
  isCutOff = false;
  #rows = new Map();

  /** Undefined for a bid that has come since. */
  of({ id }) {
    return this.#rows.get(id);
  }

  take(latest) {
    this.latest = latest;
    this.#rows = new Map(latest.bids.map((row) => [row.id, row]));
    this.isCutOff = false;
    this.redraw();
  }

  cutOff() {
    this.isCutOff = true;
    this.redraw();
  }

  redraw() {
    for (const slot of document.querySelectorAll("[data-feedback]")) slot.redraw();
  }

  /** An element that shows `content()`, now and after each change. It is left alone while its text stays. */
  slot(tag, content) {
    const element = h(tag, { "data-feedback": true }, content());
    const redraw = () => {
      const next = h("div", content());
      if (next.textContent !== element.textContent) fill(element, [...next.childNodes]);
    };
    return Object.assign(element, { redraw });
  }
}

/** Whether there is anything to tell: live at once, and in rounds from the second, until the award. */
export function givesFeedback(auction) {
  const { feedback, shortlisted, awarded_at, round } = auction;
  return feedback.length > 0 && shortlisted && !awarded_at && (isLive(auction) || round > 1);
}

/** Nothing if the auction tells nothing. Live, the price to win is a quote instead. */
export function feedbackColumn(page) {
  const { auction } = page;
  const isAllQuotes = isLive(auction) && auction.feedback.every((kind) => kind === "price_to_win");
  if (!givesFeedback(auction) || isAllQuotes) return null;
  const title = isLive(auction) ? "How it stands" : `In round ${auction.round - 1}`;
  return { title, style: ".told", cell: (bid) => feedbackView(page, bid) };
}

export const feedbackView = (page, bid) =>
  page.feedback.slot("div.feedback", () => {
    const row = page.feedback.of(bid);
    if (!row) return h("small", whyUntold(page));
    return [
      "winning" in row && winningBadge(row, page.auction),
      figuresOf(bid, row, page).map((text) => h("small", text)),
    ];
  });

/** One line, for the row in which a rate is typed. */
export const feedbackLine = (page, bid) =>
  page.feedback.slot("small.feedback-line", () => {
    const row = page.feedback.of(bid);
    if (!row) return null;
    const winning = "winning" in row && (row.winning ? "Winning" : "Not winning");
    const text = dotted(winning, ...figuresOf(bid, row, page));
    return text && `Round ${page.auction.round - 1}: ${text}`;
  });

function whyUntold({ auction, feedback: { latest } }) {
  return isLive(auction) || !latest || latest.progress || latest.stale ? "Being worked out" : "A new bid";
}

function winningBadge({ winning }, auction) {
  if (winning) return badge("good", icon("check"), isLive(auction) ? "Leading" : "Winning");
  return badge("warn", isLive(auction) ? "Not leading" : "Not winning");
}

const figuresOf = (bid, row, page) =>
  [
    row.rank && `Rank ${row.rank}`,
    row.best_price && `Best price ${page.format(row.best_price)}`,
    "price_to_win" in row && !row.winning && priceToWin(row, page),
    row.price_to_win && hasReached(bid, row.price_to_win, page.auction) && "You have reached that since",
  ].filter(Boolean);

export function hasReached({ price }, wanted, { direction }) {
  if (price === null) return false;
  const exact = onOneScale({ price, wanted });
  return direction === "buy" ? exact.price <= exact.wanted : exact.price >= exact.wanted;
}

function priceToWin({ price_to_win: price, exact = true, winning }, { format, feedback }) {
  if (price !== null) return `Price to win ${format(price)}${exact ? "" : " (not exact)"}`;
  if (feedback.latest.progress) return "Price to win to come";
  if (!exact) return "No price to win was found in time";
  // A winner has no price to win either, and this auction may not tell the two apart.
  return winning === false ? "No price would win" : "No price to win";
}
