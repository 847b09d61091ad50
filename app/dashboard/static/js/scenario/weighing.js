// The weights and the scores of a scenario.

import { isAsked } from "../criteria.js";
import { h } from "../dom.js";
import { perUnit } from "../lots.js";
import { criteriaList } from "../ui/criteria.js";
import { card } from "../ui/parts.js";
import { scoreTable } from "../ui/scores.js";

/** The element has `names()`, of the criteria, and `changes()`, the keys of a scenario that differ from `auction`. */
export function weighingCard(auction, { lots, words }) {
  const { criteria: own = [], bidders = [], bids, currency } = auction;
  const criteria = criteriaList(own, { basis: [currency, perUnit(lots)].filter(Boolean).join(" ") });
  const asItCame = JSON.stringify(criteria.values());
  const listed = new Map(bidders.map((bidder) => [bidder.id, bidder]));
  const bidding = [...new Set(bids.map(({ bidder }) => bidder))].map((id) => listed.get(id) ?? { id });
  const scores = scoreTable(bidding, words.bidder);
  const scoring = h(
    "div.flow",
    h(
      "div",
      h("h3", "Your scores"),
      h("p.muted.small", "A score holds for each bid that has no value of its own."),
    ),
    scores,
  );
  const namesOf = (some) => [...new Set(some.map(({ name }) => name))].filter(Boolean);
  const showScores = () => {
    const scored = namesOf(criteria.values().filter((criterion) => !isAsked(criterion)));
    scores.show(scored);
    scoring.hidden = !scored.length;
  };
  criteria.addEventListener("input", showScores);
  showScores();
  const text =
    "What counts beside the price, such as lead time or quality. It ranks the bids, and is not paid.";
  return Object.assign(card({ title: "Weights", text }, criteria, scoring), {
    names: () => namesOf(criteria.values()),
    changes: () => ({
      criteria: JSON.stringify(criteria.values()) === asItCame ? null : criteria.values(),
      bidder_values: scores.changes(bidders),
    }),
  });
}
