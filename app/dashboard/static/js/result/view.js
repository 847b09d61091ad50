// A job's result, from the headline down to the evidence.

import { h } from "../dom.js";
import { moneyLike } from "../money.js";
import { warnings } from "../ui/states.js";
import { certificateCard, detailsCard } from "./evidence.js";
import { headline } from "./headline.js";
import { holdingsOf } from "./holdings.js";
import { inquiry } from "./inquiry.js";
import { paymentsCard } from "./payments.js";
import { picture } from "./picture.js";
import { sharesCard, winnersCard } from "./winners.js";

/** `points` are its progress; `bidId`, if any, is the bid that the link asks about. */
export function resultView(job, points, bidId, signal) {
  const { result } = job;
  const format = moneyLike(result.winners.map((winner) => winner.price));
  const view = { signal, holdings: holdingsOf(result.winners), format, inspect: (id) => bids.inspect(id) };
  const bids = job.counts.bids > 0 && inquiry(job, view);
  if (bids && bidId !== null) bids.inspect(bidId);
  return [
    warnings(result.warnings),
    headline(job, points, format, signal),
    picture(job, view),
    winnersCard(result, view),
    paymentsCard(result, view),
    sharesCard(result),
    bids.element,
    h("div.columns.even", certificateCard(job), detailsCard(job)),
  ];
}
