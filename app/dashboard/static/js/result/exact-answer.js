// How much better a losing bid's price had to be, found by solving with it required.

import { endedJob, post, remove } from "../api.js";
import { fill, h } from "../dom.js";
import { compare, distance, money } from "../money.js";
import { comparisonLink } from "../scenario/list.js";
import { button } from "../ui/buttons.js";
import { loading, notice, refusal } from "../ui/states.js";
import { breakEven, isOptimal } from "./break-even.js";

// Only the allocation matters here, and the paper's methods take no rules.
const OPTIONS = {
  algorithm: "auto",
  payments: "pay_as_bid",
  gap: 0,
  max_iterations: null,
  item_shares: false,
  rule_costs: false,
  prove: false,
};

/** `question` is as `breakEven` takes it. The answer stays in the element, so keep that. */
export function exactAnswer(job, question, { signal }) {
  const { bid } = question;
  const answer = h("div.flow", { role: "status", tabindex: -1 });
  let kept;
  const solveAt = async (price) => {
    const isOwn = compare(price, bid.price) === 0;
    const json = {
      name: `With bid ${bid.id}`.slice(0, 200),
      require_bids: [bid.id],
      reprice_bids: isOwn ? {} : { [bid.id]: price },
      options: OPTIONS,
    };
    const { id } = await post(`jobs/${job.id}/jobs`, { json });
    if (isOwn) kept = id;
    try {
      const { result, error } = await endedJob(id, signal);
      if (!result) throw new Error(error?.message ?? "The solve was stopped.");
      return result;
    } finally {
      // A price that nobody bid makes no scenario worth keeping.
      if (!isOwn) await remove(`jobs/${id}`).catch(() => {});
    }
  };
  const ask = async () => {
    fill(answer, h("p.muted", "Solving with this bid required…"), loading("Solving")).focus({
      preventScroll: true,
    });
    try {
      const found = await breakEven(question, job.result, solveAt);
      const link =
        kept &&
        found.first.objective !== null &&
        h("p", h("a", { href: comparisonLink(job.id, kept) }, "See what changes if it must win"));
      fill(
        answer,
        notice(
          "info",
          inWords(found, bid, job.result)
            .filter(Boolean)
            .map((line) => h("p", line)),
          link,
        ),
      );
    } catch (error) {
      fill(answer, refusal(error), h("div", asking));
    }
  };
  const asking = button("How much better did its price have to be?", ask, ".wrapping");
  return fill(answer, h("div", asking));
}

function inWords({ first, enough, short, isExact, isSteady, isBarred, isHopeless }, bid, base) {
  const side = base.direction === "buy" ? "lower" : "higher";
  if (first?.status === "unknown")
    return ["The search found no allocation that takes it, though one may exist."];
  if (first?.status === "infeasible") {
    const verdict = isSteady ? "No price would have done." : "No allocation can take it at this price.";
    return [
      h("strong", isBarred && !isSteady ? "No allocation can take it at its reserve." : verdict),
      first.conflict?.message,
    ];
  }
  const target = isOptimal(base) ? "the best total" : "this result, which is not proven best";
  const change = first && distance(first.objective, base.objective);
  if (enough !== null && compare(enough, bid.price) === 0) {
    return change === "0"
      ? [h("strong", "Its price was good enough to tie."), `An allocation that takes it matches ${target}.`]
      : [
          h("strong", "Its price was good enough."),
          `Taking it gives a total that is ${money(change)} better than this result's.`,
        ];
  }
  const each = (bid.max_quantity ?? 1) > 1 ? " each time" : "";
  const caveat =
    !isSteady && "A discount or a rule on spend moves with the price, so other prices may differ.";
  const cost =
    !isBarred &&
    `Made to win as it is, it worsens the total by ${isOptimal(first) ? "" : "at most "}${money(change)}.`;
  if (isHopeless) return [h("strong", `Even at ${money(short)} it would have lost.`), cost, caveat];
  if (enough === null)
    return [
      h("strong", "No price was found that would have done."),
      short && `At ${money(short)} it loses.`,
      cost,
      caveat,
    ];
  const by = `${money(distance(enough, bid.price))} ${side}${each}`;
  return [
    h(
      "strong",
      isExact && isSteady && isOptimal(base)
        ? `Its price had to be ${by}.`
        : `A price ${by} would have done.`,
    ),
    `At ${money(enough)} it matches or beats ${target}.${short === null ? "" : ` At ${money(short)} it loses.`}`,
    !isExact && "The search did not settle whether less would do.",
    cost,
    caveat,
  ];
}
