// Saying when figures are not the latest, or not exact.

import { h } from "../dom.js";
import { notice } from "../ui/states.js";
import { dotted } from "../words.js";

export const lostNotice = () =>
  notice(
    "bad",
    h(
      "p",
      h("strong", "The connection is lost."),
      " What you see may be out of date, and the close may have moved. This page catches up by itself.",
    ),
  );

/** Of a board, or of a bidder's feedback. Empty if there is nothing to say. */
export const caveats = ({ stale, exact }) =>
  dotted(
    stale && "Later bids are still being worked in",
    exact === false && "Not exact: a better combination of the bids may exist",
  );
