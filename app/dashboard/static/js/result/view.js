// A job's result, from the headline down to the evidence.

import { bidTotal, DIRECTIONS } from "../direction.js";
import { h } from "../dom.js";
import { moneyLike } from "../money.js";
import { scenariosCard } from "../scenario/list.js";
import { awardsCard } from "./awards.js";
import { certificateCard, detailsCard } from "./evidence.js";
import { headline, noAllocation } from "./headline.js";
import { holdingsOf } from "./holdings.js";
import { inquiry } from "./inquiry.js";
import { paymentsCard } from "./payments.js";
import { picture } from "./picture.js";
import { resultWarnings } from "./remedies.js";
import { conflictCard, rulesCard } from "./rules.js";
import { sharesCard, winnersCard } from "./winners.js";

/** `points` are its progress; `bidId`, if any, is the bid that the link asks about. */
export function resultView(stored, { breakdown, points, bidId, signal }) {
  const result = completed(stored.result);
  const job = { ...stored, result };
  const format = moneyLike([
    ...[bidTotal(result), result.objective, result.savings],
    ...result.winners.map((winner) => winner.price),
    ...result.rules.map((rule) => rule.cost),
  ]);
  const view = { signal, result, breakdown, format, words: DIRECTIONS[result.direction] };
  return [
    resultWarnings(job),
    result.objective === null
      ? [noAllocation(job, view), conflictCard(job, view), scenariosCard(job, signal)]
      : allocation(job, points, bidId, view),
    h("div.columns.even", certificateCard(job), detailsCard(job)),
  ];
}

function allocation(job, points, bidId, shared) {
  const { result } = job;
  const view = { ...shared, holdings: holdingsOf(result.winners), inspect: (id) => bids.inspect(id) };
  const bids = job.counts.bids > 0 && inquiry(job, view);
  if (bids && bidId !== null) bids.inspect(bidId);
  const splits = view.breakdown.items;
  return [
    headline(job, points, view),
    splits.length ? awardsCard(splits, view) : picture(job, view),
    rulesCard(result, view),
    scenariosCard(job, view.signal),
    winnersCard(result, view),
    paymentsCard(result, view),
    sharesCard(result),
    bids.element,
  ];
}

/** A result that the first release stored lacks these keys. */
function completed(result) {
  if (result.direction) return result;
  const winners = result.winners.map((winner) => ({ ...winner, quantity: 1, total: winner.price }));
  return { ...result, direction: "sell", savings: null, rules: [], winners };
}
