// A result's warnings. Where solving again would cure one, a button does that.

import { h } from "../dom.js";
import { startScenario } from "../scenario/editor.js";
import { button } from "../ui/buttons.js";
import { notice, warnings } from "../ui/states.js";
import { inPageWords } from "../wording.js";

const longer = ({ options }) => Math.max(60, 3 * options.time_limit);
const solveAgain = (label, job, options) => button(label, () => startScenario(job, { options }));

export const moreTimeButton = (job) =>
  solveAgain("Solve with more time", job, {
    algorithm: "auto",
    time_limit: longer(job),
    gap: 0,
    max_iterations: null,
  });

export const payAsBidButton = (job) => solveAgain("Pay as bid instead", job, { payments: "pay_as_bid" });

/** By the warning's code: what to say in place of its message, and the button. */
const REMEDIES = {
  tie_unsettled(job) {
    const verb = job.direction === "buy" ? "cost" : "bring in";
    const text =
      job.result.ties.unique === false
        ? `Another award would ${verb} exactly the same.`
        : `Another award may ${verb} exactly the same.`;
    // Ties get all the time that is left once a rule for them is named.
    const options = job.options.tie_break ? { time_limit: longer(job) } : { tie_break: "earliest" };
    return [text, solveAgain("Settle the tie", job, options)];
  },
  inexact_payments: (job) => [
    "The payments are estimates, because a search ended without a proof. Do not invoice them.",
    moreTimeButton(job),
  ],
  payment_beyond_reserves: (job, message) => [inPageWords(message), payAsBidButton(job)],
};

export function resultWarnings(job) {
  const isCurable = ({ code }) => Object.hasOwn(REMEDIES, code);
  const withRemedy = ({ code, message }) => {
    const [text, control] = REMEDIES[code](job, message);
    return notice("warn", h("p", text), h("div", control));
  };
  const all = job.result.warnings;
  return [warnings(all.filter((warning) => !isCurable(warning))), all.filter(isCurable).map(withRemedy)];
}
