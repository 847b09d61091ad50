// The result in one figure and a few plain words.

import { bidTotal, boundOf, currencyOf } from "../direction.js";
import { h } from "../dom.js";
import { money } from "../money.js";
import { isProven, optimalBadge } from "../ui/assurance.js";
import { figures } from "../ui/parts.js";
import { badge } from "../ui/states.js";
import { count, duration, RULES } from "../words.js";
import { chart, isDrawable } from "./chart.js";
import { moreTimeButton } from "./remedies.js";

// A quicker solve has no story to tell.
const MIN_CHART_SECONDS = 0.5;

const STOPS = {
  time_limit: "The time ran out before a proof.",
  cancelled: "The search was stopped early.",
  gap: "The search came as close as was asked.",
  max_iterations: "The search made all the moves it was allowed.",
  finished: "This method does not look for a proof.",
};

/** Of a job's summary, or of an event. */
export function headroom(point, words) {
  if (point.headroom !== null) return `At most ${point.headroom}% ${words.more} is possible`;
  const bound = boundOf(point);
  return bound === null ? "Not proven best" : `No total can ${words.beat} ${money(bound)}`;
}

export const total = (label, amount, currency) =>
  h(
    "dl.total",
    h("dt", label),
    h(
      "dd",
      { style: { "--length": amount.length + (currency ? 2 : 0) } },
      amount,
      currency && h("small", ` ${currency}`),
    ),
  );

export function headline(job, points, view) {
  const { result, counts } = job;
  const { format, signal, words, breakdown } = view;
  const { payments, stats } = result;
  const numbers = figures([
    result.savings !== null && [
      words.savings + (payments.rule === "pay_as_bid" ? "" : ", as bid"),
      format(result.savings),
    ],
    ["Winning bids", `${count(result.winners.length)} of ${count(counts.bids)}`],
    awarded(result, counts, words),
    payments.rule === "pay_as_bid"
      ? [
          `Winning ${words.bidder.toLowerCase()}s`,
          `${count(payments.bidders.length)} of ${count(counts.bidders)}`,
        ]
      : [`${words.pay} (${RULES[payments.rule].label})`, format(payments.total)],
    result.savings === null && ["Time", duration(stats.seconds)],
  ]);
  const lead = h(
    "div.lead",
    result.status === "optimal" ? optimalBadge(job) : badge("warn", headroom(job.summary, words)),
    total(
      payments.rule === "pay_as_bid" ? words.total : sumLabel(breakdown.total),
      format(bidTotal(result)),
      currencyOf(result),
    ),
    h("p", explanation(result, isProven(job), view)),
  );
  if (points.filter(isDrawable).length < 2 || stats.seconds < MIN_CHART_SECONDS)
    return h("section.card.hero", { "aria-label": "Result" }, lead, numbers);
  const progress = chart(result.direction, signal);
  const span = Math.max(stats.seconds, points.at(-1).seconds);
  progress.draw(points, span, span);
  return h("section.card.hero", { "aria-label": "Result" }, h("div.flow", lead, numbers), progress.element);
}

const sumLabel = ({ discount, charges }) =>
  ["Sum of the winning bids", discount !== "0" && "after discounts", charges !== "0" && "with charges"]
    .filter(Boolean)
    .join(", ");

/** In place of the headline, when the status is `infeasible` or `unknown`. */
export function noAllocation(job, { format, words }) {
  const { result } = job;
  const { status, stats } = result;
  const bound =
    ![null, "0"].includes(boundOf(result)) && `None can ${words.beat} ${format(boundOf(result))}.`;
  const [mark, title, ...sentences] =
    status === "infeasible"
      ? [
          badge("bad", "Infeasible"),
          "No allocation meets every demand",
          "Nothing is awarded, and no rule was relaxed.",
        ]
      : [
          badge("warn", "None found"),
          "No allocation was found, though one may exist",
          stats.stop_reason === "time_limit" ? "The time ran out." : STOPS[stats.stop_reason],
          bound,
          "Solve it again with more time, or loosen a rule.",
        ];
  return h(
    "section.card.lead",
    { "aria-label": "Result" },
    mark,
    h("h2", title),
    h("p", sentences.filter(Boolean).join(" ")),
    status === "unknown" && h("div", moreTimeButton(job)),
  );
}

function awarded({ unsold, unawarded = {} }, { items }, words) {
  const short = Math.max(Object.keys(unawarded).length, unsold.length);
  const label = `${words.item}s ${words.awarded}${short > unsold.length ? " in full" : ""}`;
  return [label, `${count(items - short)} of ${count(items)}`];
}

function explanation(result, proven, { format, words, breakdown }) {
  const { status, objective, stats, version } = result;
  const rest = breakdown.beyond_bids;
  const unpaid = result.criteria?.length
    ? "what only ranks and is not paid"
    : "any reserves, fixed costs and adjustments";
  const ranked =
    version > 1
      ? `With ${unpaid}, the total is ${format(objective)}.`
      : `With ${format(rest)} in reserves on unsold items, the total is ${format(objective)}.`;
  const others = `combination of bids${result.rules.length ? " that keeps the rules" : ""}`;
  const bound = boundOf(result);
  // A proof has a tolerance when prices have very many digits, and the bound then stays apart from the total.
  const claim =
    objective === bound
      ? proven
        ? `No other ${others} does better.`
        : `The solver's search found that no other ${others} does better. There is no proof of that to check.`
      : bound !== null && `No ${others} can ${words.beat} ${format(bound)}.`;
  return [rest !== "0" && ranked, status !== "optimal" && STOPS[stats.stop_reason], claim]
    .filter(Boolean)
    .join(" ");
}
