// Asks a worker at what price a losing bid would have tied, and shows its answer.

import { endedJob, get, post } from "../api.js";
import { fill, h } from "../dom.js";
import { comparisonLink } from "../scenario/list.js";
import { button } from "../ui/buttons.js";
import { loading, notice, refusal } from "../ui/states.js";

const WAIT_SECONDS = 25;

/** The answer stays in the element, so keep that. */
export function breakEvenQuestion(job, bidId, signal) {
  const element = h("div.flow", { role: "status", tabindex: -1 });
  const ask = async () => {
    fill(element, h("p.muted", "Solving with this bid required…"), loading("Solving"));
    element.focus({ preventScroll: true });
    try {
      const { answer, loss_if_required } = await explain(job, bidId, signal);
      const [verdict, ...details] = answer;
      const comparing = button("See what changes if it must win", () => compareRequired(job, bidId, signal));
      const lines = [h("p", h("strong", verdict)), details.map((sentence) => h("p", sentence))];
      fill(element, notice("info", lines, loss_if_required !== null && h("div", comparing)));
    } catch (error) {
      fill(element, refusal(error), h("div", asking));
    }
  };
  const asking = button("At what price would it have won?", ask, ".wrapping");
  return fill(element, h("div", asking));
}

async function explain(job, bid, signal) {
  const [path, query] = [`jobs/${job.id}/explanations`, { wait: WAIT_SECONDS }];
  let asked = await post(path, { json: { bid }, query, signal });
  while (["queued", "running"].includes(asked.status)) {
    asked = await get(`${path}/${asked.id}`, { query, signal });
  }
  if (!asked.explanation) throw new Error(asked.error?.message ?? "The search was stopped.");
  return asked.explanation;
}

async function compareRequired(job, bid, signal) {
  // A required bid is a rule, which neither the paper's methods nor item shares allow.
  const options = { algorithm: "auto", item_shares: false, payments: "pay_as_bid" };
  const json = { name: `With bid ${bid}`.slice(0, 200), require_bids: [bid], options };
  const { id } = await post(`jobs/${job.id}/jobs`, { json, signal });
  await endedJob(id, signal);
  location.hash = comparisonLink(job.id, id);
}
