// How an auction takes its bids: once, in rounds or live. The auctioneer and the bidders read the same words.

import { duration } from "./words.js";

export const BIDDING = {
  once: { label: "One round", hint: "Bidders learn nothing until the award." },
  rounds: { label: "Several rounds", hint: "After a close, you may ask for better bids." },
  live: { label: "Live", hint: "Each bid binds, and leads or loses at once." },
};

/** `told` continues "A bidder is told". `reveals` is for the auctioneer, who chooses. */
export const FEEDBACK = {
  winning: {
    label: "Whether it is winning",
    told: "whether it is winning",
    reveals: "Reveals no price, only whether the others have done better.",
  },
  rank: {
    label: "Its rank",
    told: "its rank among the bids on the same lots",
    reveals: "Reveals how many bids on the same lots are better, but not by how much.",
  },
  best_price: {
    label: "The best price",
    told: "the best price on the same lots",
    reveals: "Reveals the best rival's price on the same lots, after any weights.",
  },
  price_to_win: {
    label: "The price to win",
    told: "the price at which it would win",
    reveals: "Reveals what the winning bids in its way come to, and so can give away a price or a reserve.",
  },
};

export const isLive = ({ bidding }) => bidding === "live";

/** Whether a bidder can no longer withdraw or worsen a bid. */
export const binds = (auction) => isLive(auction) || auction.round > 1;

/** Of a bidder's view of its auction. */
export const mayBid = ({ status, shortlisted }) => status === "open" && shortlisted;

export function stageName({ bidding, status, round, awarded_at }) {
  if (bidding === "rounds" && !awarded_at) return `Round ${round} ${status}`;
  if (status === "closed") return "Closed";
  return bidding === "live" ? "Live" : "Open";
}

export const orBetter = ({ direction }) => (direction === "buy" ? "or less" : "or more");

/** What was announced, as sentences. There are none for an auction of one round. */
export function announcedRules(auction, format) {
  if (auction.bidding === "once") return [];
  const { direction, min_improvement: least, extend_seconds } = auction;
  const step = Number.parseFloat(least) > 0 && (least.endsWith("%") ? least : format(least));
  const better = `at least ${step} ${direction === "buy" ? "lower" : "higher"}`;
  const lines = isLive(auction)
    ? [
        "Every bid binds. It cannot be withdrawn or made worse, and one that is outbid may lead again later.",
        step && `A bid must be ${better} than the best on the same lots.`,
        extend_seconds > 0 &&
          `A bid in the last ${duration(extend_seconds)} moves the close to that long after it, for all lots.`,
        feedbackRule("As bids come in", auction),
      ]
    : [
        "After a round closes, the auctioneer may open another, for all bidders or for a shortlist.",
        "Bids carry forward. From round 2 they bind: neither a bid nor a bidder's terms can be withdrawn or made worse.",
        step && `From round 2, a changed price must be ${better} than before.`,
        feedbackRule("When the next round opens", auction),
      ];
  return lines.filter(Boolean);
}

function feedbackRule(when, { feedback }) {
  if (!feedback.length) return "Bidders are not told how their bids stand.";
  const kinds = new Intl.ListFormat("en-GB").format(feedback.map((kind) => FEEDBACK[kind].told));
  return `${when}, a bidder is told this of each of its bids: ${kinds}. No rival is named to it.`;
}
