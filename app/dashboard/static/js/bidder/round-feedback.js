// Fetching the feedback on the round before, until it is complete.

import { get } from "../api.js";
import { fill, h } from "../dom.js";
import { feedbackProgress } from "../ui/feedback-progress.js";

const RETRY_MILLISECONDS = 2000;

/** The element says what the feedback is of, and how far it has got. */
export function roundFeedback({ auction, feedback, path, signal }) {
  const state = h("div");
  async function fetchFeedback() {
    try {
      const latest = await get(`${path}/feedback`, { query: { wait: 0 }, signal });
      feedback.take(latest);
      fill(state, stateOf(latest));
      if (!latest.progress && !latest.stale) return;
    } catch (error) {
      if (signal.aborted) return;
      fill(state, h("p.small", `The feedback could not be fetched. ${error.message}`));
      if (!error.mayPass) return;
    }
    setTimeout(fetchFeedback, RETRY_MILLISECONDS);
  }
  fetchFeedback();
  const text = [
    `The feedback is on your bids as they stood when round ${auction.round - 1} closed, and does not follow your changes.`,
    auction.feedback.includes("price_to_win") &&
      " A price to win holds if nothing else changes, and the others may improve too.",
  ];
  return h("div.flow", h("p.muted.small", text), state);
}

const stateOf = ({ progress, exact }) => [
  progress && feedbackProgress(progress),
  exact === false && h("p.small", "It is not exact: the provisional award is not proven the best."),
];
