import { h } from "../dom.js";
import { count } from "../words.js";

/** How far the feedback on a round has got. `total` is 0 until it is known. */
export function feedbackProgress({ done, total }) {
  const text = total
    ? `Prices to win are being worked out: ${count(done)} of ${count(total)} are exact.`
    : "The feedback is being worked out.";
  const bar = h("progress", { "aria-label": "Feedback", max: total || 1, value: total > 0 && done });
  return h("div.field", bar, h("small", text));
}
