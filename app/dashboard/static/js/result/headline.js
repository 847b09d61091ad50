// The result in one figure and a few plain words.

import { h } from "../dom.js";
import { money, percentAbove, subtract } from "../money.js";
import { icon } from "../ui/icons.js";
import { figures } from "../ui/parts.js";
import { badge } from "../ui/states.js";
import { count, duration, RULES } from "../words.js";
import { chart } from "./chart.js";

// A quicker solve has no story to tell.
const MIN_CHART_SECONDS = 0.5;

const STOPS = {
  time_limit: "The time ran out before a proof.",
  cancelled: "The search was stopped early.",
  gap: "The search came as close as was asked.",
  max_iterations: "The search made all the moves it was allowed.",
  finished: "This method does not look for a proof.",
};

/** The result's `gap` is a share of the bound. "More" is a share of what was found, which is larger. */
export function headroom({ objective, upper_bound }) {
  const more = objective === "0" ? money(upper_bound) : percentAbove(objective, upper_bound);
  return `At most ${more} more is possible`;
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

export function headline({ result, counts }, points, format, signal) {
  const { payments, stats } = result;
  const numbers = figures([
    ["Winning bids", `${count(result.winners.length)} of ${count(counts.bids)}`],
    ["Items sold", `${count(counts.items - result.unsold.length)} of ${count(counts.items)}`],
    payments.rule === "pay_as_bid"
      ? ["Winning bidders", `${count(payments.bidders.length)} of ${count(counts.bidders)}`]
      : [`Winners pay (${RULES[payments.rule].label})`, format(payments.total)],
    ["Time", duration(stats.seconds)],
  ]);
  const lead = h(
    "div.lead",
    result.status === "optimal"
      ? badge("good", icon("check"), "Proven best")
      : badge("warn", headroom(result)),
    total(
      payments.rule === "pay_as_bid" ? "Revenue" : "Sum of the winning bids",
      format(result.revenue),
      result.reading?.currency,
    ),
    h("p", explanation(result, format)),
  );
  if (points.length < 2 || stats.seconds < MIN_CHART_SECONDS)
    return h("section.card.hero", { "aria-label": "Result" }, lead, numbers);
  const progress = chart(signal);
  const span = Math.max(stats.seconds, points.at(-1).seconds);
  progress.draw(points, span, span);
  return h("section.card.hero", { "aria-label": "Result" }, h("div.flow", lead, numbers), progress.element);
}

function explanation({ status, revenue, objective, upper_bound, stats }, format) {
  const kept = subtract(objective, revenue);
  const reserves =
    kept !== "0" && `With ${format(kept)} in reserves on unsold items, the total is ${format(objective)}.`;
  // A proof has a tolerance when prices have very many digits, and the bound then stays above the total.
  const claim =
    objective === upper_bound
      ? "No other combination of bids does better."
      : `No combination of bids can exceed ${format(upper_bound)}.`;
  return [reserves, status !== "optimal" && STOPS[stats.stop_reason], claim].filter(Boolean).join(" ");
}
