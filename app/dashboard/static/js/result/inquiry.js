// Finding any bid of a job, to see why it lost.

import { get } from "../api.js";
import { fill, h, named } from "../dom.js";
import { card, searchBox } from "../ui/parts.js";
import { empty, failure, loading } from "../ui/states.js";
import { count } from "../words.js";
import { account, outcomeBadge } from "./account.js";
import { Analysis } from "./analysis.js";
import { exactAnswer } from "./exact-answer.js";
import { generalAccount } from "./general-account.js";
import { GeneralAnalysis } from "./general-analysis.js";

const MATCHES_SHOWN = 10;
// A larger auction is fetched only when the user asks about a bid.
const EAGER_BIDS = 20_000;

/** Has `inspect(bidId)`, which brings that bid's account into view. */
export function inquiry(job, view) {
  const [Kind, accountOf] = job.result.version > 1 ? [GeneralAnalysis, generalAccount] : [Analysis, account];
  const matches = h("div.matches");
  const detail = h(
    "div.account.flow",
    { tabindex: -1 },
    empty("search", "Choose a bid", "See which winners stand in its way, and how its price compares."),
  );
  const answers = new Map();
  let loaded, chosen;
  let words = "";

  async function withAnalysis(use) {
    if (!loaded) fill(matches, loading("Loading the bids"));
    loaded ??= get(`jobs/${job.id}/auction`, { signal: view.signal }).then(
      (auction) => new Kind(auction, job.result),
    );
    try {
      use(await loaded);
    } catch (error) {
      loaded = null;
      fill(
        matches,
        failure(error, () => withAnalysis(use)),
      );
    }
  }

  function list(analysis) {
    const { total, bids } = analysis.search(words, MATCHES_SHOWN);
    const entry = (bid) =>
      h(
        "button.match",
        { type: "button", value: bid.id, onclick: () => inspect(bid.id) },
        h(
          "span",
          h("strong", named(bid.id)),
          " ",
          bid.bidder !== bid.id && h("span.muted", named(bid.bidder)),
        ),
        h("span.amount", view.format(bid.price)),
        outcomeBadge(analysis.winning.has(bid.id)),
      );
    const note = total
      ? total > bids.length && `${bids.length} of ${count(total)} bids. Type to narrow them down.`
      : "No bid matches.";
    fill(matches, bids.map(entry), note && h("p.muted.small", { role: "status" }, note));
    if (bids.length && (words || chosen === undefined)) present(analysis, bids[0].id);
    markChosen();
  }

  function markChosen() {
    for (const entry of matches.querySelectorAll(".match")) entry.ariaCurrent = entry.value === chosen;
  }

  function present(analysis, id) {
    const bid = analysis.byId.get(id);
    chosen = id;
    fill(
      detail,
      bid
        ? accountWithAnswer(bid, analysis)
        : empty("search", "No such bid", "This job has no bid with that id."),
    );
    markChosen();
  }

  function accountWithAnswer(bid, analysis) {
    const finding = analysis.explain(bid);
    const isFree = finding.reason === "zero" && job.result.direction === "buy";
    if (!answers.has(bid.id) && finding.reason !== "won" && finding.scarce === undefined && !isFree) {
      const { reserve, terms } = finding;
      answers.set(bid.id, exactAnswer(job, { bid, reserve, terms, rules: job.result.rules }, view));
    }
    const [title, offer, reason, ...details] = accountOf(bid, finding, view);
    return [title, offer, reason, answers.get(bid.id), details];
  }

  const inspect = (id) =>
    withAnalysis((analysis) => {
      const fromList = matches.contains(document.activeElement);
      if (!matches.querySelector(".match, [role=status]:not(.loading)")) list(analysis);
      present(analysis, id);
      history.replaceState(null, "", `#/jobs/${job.id}?${new URLSearchParams({ bid: id })}`);
      if (!fromList) detail.focus({ preventScroll: true });
      requestAnimationFrame(() => detail.scrollIntoView({ block: "nearest" }));
    });

  const search = searchBox("Search by bid, bidder or item", (typed) => {
    words = typed;
    withAnalysis(list);
  });
  if (job.counts.bids <= EAGER_BIDS) withAnalysis(list);
  else search.addEventListener("focus", () => withAnalysis(list), { once: true });
  return {
    element: card({ title: "Why did a bid lose?" }, h("div.inquiry", h("div.flow", search, matches), detail)),
    inspect,
  };
}
