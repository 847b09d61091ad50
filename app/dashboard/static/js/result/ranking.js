// The total that bids are ranked by, in its two parts: the money that was bid, and what is not paid.

import { weightInWords } from "../criteria.js";
import { h, named } from "../dom.js";
import { digits, signOf } from "../money.js";
import { card } from "../ui/parts.js";
import { table } from "../ui/table.js";
import { dotted } from "../words.js";

export function rankingCard({ criteria = [], objective, payments, direction }, view) {
  const { breakdown, format, words } = view;
  const { spend, discount, charges, bid_total } = breakdown.total;
  if (!criteria.length && charges === "0") return null;
  const isAsBid = payments.rule === "pay_as_bid";
  const paid = [
    ["Winning prices", format(spend)],
    discount !== "0" && ["Discounts", `−${format(discount)}`],
    charges !== "0" && ["Fixed charges", format(charges)],
  ];
  // A penalty counts against the auctioneer, so in a sale it lowers the total.
  const asCounted = (penalty) =>
    direction === "buy" || !signOf(penalty) ? penalty : `-${penalty}`.replace("--", "");
  const ranked = criteria.map((criterion) => [
    [
      named(criterion.name),
      h("small", named(weightInWords(criterion, view))),
      h(
        "small",
        dotted(
          criterion.average !== null && `Average ${digits(criterion.average)}`,
          `total ${digits(criterion.total)}`,
        ),
      ),
    ],
    format(asCounted(criterion.penalty)),
  ]);
  const sums = (title, rows, label, total) =>
    table(
      [
        { title, cell: ([name]) => name, total: [label] },
        {
          title: h("span.unseen", "Amount"),
          style: ".number",
          cell: ([, amount]) => amount,
          total: format(total),
        },
      ],
      rows.filter(Boolean),
    );
  const hasRanked = criteria.length > 0 || breakdown.beyond_bids !== "0";
  const rankedLabel = ["Not paid, in all", h("small", "With any reserves, fixed costs and adjustments")];
  return card(
    {
      title: hasRanked ? "What is paid, and what only ranks" : "What is paid",
      text: hasRanked && `The two together come to ${format(objective)}, by which awards are ranked.`,
    },
    sums(isAsBid ? "Paid" : "As bid", paid, isAsBid ? words.pay : "The winning bids", bid_total),
    hasRanked && sums("Only for the ranking", ranked, rankedLabel, breakdown.beyond_bids),
  );
}
