import { h } from "../dom.js";
import { count } from "../words.js";

/** How far the feedback on a round has got. `total` is 0 until it is known. */
export function feedbackProgress({ estimated = 0, done, total }) {
  const text = total
    ? `Prices to win are being worked out: ${count(done)} of ${count(total)} are exact.`
    : "The feedback is being worked out.";
  // Each price is first estimated, and then made exact.
  const bar = h("progress", {
    "aria-label": "Feedback",
    max: 2 * total || 1,
    value: total > 0 && estimated + done,
  });
  return h("div.field", bar, h("small", text));
}
