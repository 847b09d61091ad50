// Finding any bid of a job, to see why it lost.

import { get } from "../api.js";
import { fill, h, named } from "../dom.js";
import { card, searchBox } from "../ui/parts.js";
import { empty, failure, loading } from "../ui/states.js";
import { count } from "../words.js";
import { accountView, outcomeBadge } from "./account.js";
import { BidIndex } from "./bid-index.js";
import { breakEvenQuestion } from "./break-even.js";

const MATCHES_SHOWN = 10;
// A larger auction is fetched only when the user asks about a bid.
const EAGER_BIDS = 20_000;

/** Has `inspect(bidId)`, which brings that bid's account into view. */
export function inquiry(job, view) {
  const matches = h("div.matches");
  const detail = h(
    "div.account.flow",
    { tabindex: -1 },
    empty("search", "Choose a bid", "See which winners stand in its way, and how its price compares."),
  );
  const questions = new Map();
  let loaded, chosen;
  let words = "";

  async function withIndex(use) {
    if (!loaded) fill(matches, loading("Loading the bids"));
    loaded ??= get(`jobs/${job.id}/auction`, { signal: view.signal }).then(
      (auction) => new BidIndex(auction, job.result),
    );
    try {
      use(await loaded);
    } catch (error) {
      loaded = null;
      fill(
        matches,
        failure(error, () => withIndex(use)),
      );
    }
  }

  function list(index) {
    const { total, bids } = index.search(words, MATCHES_SHOWN);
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
        outcomeBadge(index.winning.has(bid.id)),
      );
    const note = total
      ? total > bids.length && `${bids.length} of ${count(total)} bids. Type to narrow them down.`
      : "No bid matches.";
    fill(matches, bids.map(entry), note && h("p.muted.small", { role: "status" }, note));
    if (bids.length && (words || chosen === undefined)) present(index, bids[0].id);
    markChosen();
  }

  function markChosen() {
    for (const entry of matches.querySelectorAll(".match")) entry.ariaCurrent = entry.value === chosen;
  }

  async function present(index, id) {
    const bid = index.byId.get(id);
    chosen = id;
    markChosen();
    if (!bid) return fill(detail, empty("search", "No such bid", "This job has no bid with that id."));
    detail.ariaBusy = "true";
    const content = await accountOf(bid, index).catch((error) => failure(error, () => present(index, id)));
    // Another bid may have been chosen meanwhile.
    if (chosen === id) fill(detail, content).ariaBusy = null;
  }

  async function accountOf(bid, index) {
    const account = await get(`jobs/${job.id}/account`, { query: { bid: bid.id }, signal: view.signal });
    if (account.outcome !== "won" && account.can_win && !questions.has(bid.id)) {
      questions.set(bid.id, breakEvenQuestion(job, bid.id, view.signal));
    }
    const terms = index.bidders.get(bid.bidder);
    return accountView(
      account,
      { bid, terms, breakEven: questions.get(bid.id) },
      { ...view, lots: index.lots },
    );
  }

  const inspect = (id) =>
    withIndex(async (index) => {
      const fromList = matches.contains(document.activeElement);
      if (!matches.querySelector(".match, [role=status]:not(.loading)")) list(index);
      history.replaceState(null, "", `#/jobs/${job.id}?${new URLSearchParams({ bid: id })}`);
      await present(index, id);
      if (!fromList) detail.focus({ preventScroll: true });
      requestAnimationFrame(() => detail.scrollIntoView({ block: "nearest" }));
    });

  const search = searchBox("Search by bid, bidder or item", (typed) => {
    words = typed;
    withIndex(list);
  });
  if (job.counts.bids <= EAGER_BIDS) withIndex(list);
  else search.addEventListener("focus", () => withIndex(list), { once: true });
  return {
    element: card({ title: "Why did a bid lose?" }, h("div.inquiry", h("div.flow", search, matches), detail)),
    inspect,
  };
}
