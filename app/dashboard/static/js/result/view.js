// A job's result, from the headline down to the evidence.

import { bidTotal, currencyOf, DIRECTIONS } from "../direction.js";
import { h } from "../dom.js";
import { moneyLike } from "../money.js";
import { scenariosCard } from "../scenario/list.js";
import { awardsCard } from "./awards.js";
import { certificateCard, detailsCard } from "./evidence.js";
import { headline, noAllocation } from "./headline.js";
import { holdingsOf } from "./holdings.js";
import { inquiry } from "./inquiry.js";
import { lotAwards, withLotText } from "./job-lots.js";
import { paymentsCard } from "./payments.js";
import { picture } from "./picture.js";
import { rankingCard } from "./ranking.js";
import { resultWarnings } from "./remedies.js";
import { conflictCard, rulesCard } from "./rules.js";
import { sharesCard, winnersCard } from "./winners.js";

/** `points` are its progress; `bidId`, if any, is the bid that the link asks about. */
export function resultView(stored, { breakdown, points, bidId, signal }) {
  const result = completed(stored.result);
  const job = { ...stored, result };
  const format = moneyLike(
    [
      ...[bidTotal(result), result.objective, result.savings],
      ...result.winners.map((winner) => winner.price),
      ...result.rules.map((rule) => rule.cost),
    ],
    currencyOf(result),
  );
  const view = { signal, result, breakdown, format, words: DIRECTIONS[result.direction] };
  return [
    resultWarnings(job),
    result.objective === null
      ? [noAllocation(job, view), conflict(job, view), scenariosCard(job, signal)]
      : allocation(job, points, bidId, view),
    h("div.columns.even", certificateCard(job), detailsCard(job)),
  ];
}

const conflict = (job, view) =>
  job.result.conflict &&
  withLotText(lotAwards(job, view.signal), (lots) => conflictCard(job, { ...view, lots }));

function allocation(job, points, bidId, shared) {
  const { result } = job;
  const view = { ...shared, holdings: holdingsOf(result.winners), inspect: (id) => bids.inspect(id) };
  const bids = job.counts.bids > 0 && inquiry(job, view);
  if (bids && bidId !== null) bids.inspect(bidId);
  const awards = lotAwards(job, view.signal);
  const naming = (draw, subject) => withLotText(awards, (lots) => draw(subject, { ...view, lots }));
  return [
    headline(job, points, view),
    !view.breakdown.items.length && naming(picture, job),
    awardsCard(job, awards, view),
    naming(rankingCard, result),
    naming(rulesCard, result),
    scenariosCard(job, view.signal),
    naming(winnersCard, result),
    paymentsCard(result, view),
    naming(sharesCard, result),
    bids.element,
  ];
}

/** A result that the first release stored lacks these keys. */
function completed(result) {
  if (result.direction) return result;
  const winners = result.winners.map((winner) => ({ ...winner, quantity: 1, total: winner.price }));
  return { ...result, direction: "sell", savings: null, rules: [], winners };
}
