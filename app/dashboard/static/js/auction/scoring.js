// Asking for the scores that an open auction's bidders lack, before it can be solved.

import { get } from "../api.js";
import { isAsked } from "../criteria.js";
import { DIRECTIONS } from "../direction.js";
import { h } from "../dom.js";
import { openDialog } from "../ui/dialog.js";
import { scoreTable } from "../ui/scores.js";
import { allBids } from "./all-bids.js";

export const lacksScores = (error) => error.faults?.some(({ location }) => location === "/bidder_values");

/** `solve(bidder_values)` is the dialog's action. The bidders in `leftOut` need no score. */
export async function askForScores(auction, leftOut, solve) {
  const path = `auctions/${auction.id}`;
  const [bids, earlier] = await Promise.all([allBids(path), latestScores(path)]);
  const known = new Map([...auction.bidders, ...earlier].map((bidder) => [bidder.id, bidder]));
  const names = [...new Set(bids.map(({ bidder, id }) => bidder ?? id))].filter(
    (name) => !leftOut.includes(name),
  );
  const { bidder: noun } = DIRECTIONS[auction.direction];
  const scores = scoreTable(
    names.map((id) => known.get(id) ?? { id }),
    noun,
  );
  scores.show(auction.criteria.filter((criterion) => !isAsked(criterion)).map(({ name }) => name));
  const text = `The ranking needs your own score for each ${noun.toLowerCase()}. Bidders do not see the scores.`;
  return openDialog({
    title: `Score the ${noun.toLowerCase()}s`,
    body: [h("p.muted", text), scores],
    verb: "Solve with these scores",
    action: () => solve(scores.changes(auction.bidders)),
  });
}

/** Scores are kept with a job, not with its auction. Those of the latest job save typing them again. */
async function latestScores(path) {
  const { jobs } = await get(`${path}/jobs`, { query: { limit: 20 } });
  const scored = jobs.find(({ scenario }) => scenario?.valued_bidders?.length);
  return scored ? ((await get(`jobs/${scored.id}/auction`)).bidders ?? []) : [];
}
