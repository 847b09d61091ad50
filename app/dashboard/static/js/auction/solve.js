// Solving an open auction, whole or as a what-if.

import { postingOnce } from "../api.js";
import { h } from "../dom.js";
import { form } from "../ui/buttons.js";
import { field, solveFields } from "../ui/fields.js";
import { card } from "../ui/parts.js";

const lines = (input) =>
  input.value
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);

export function solveCard(auction) {
  const postOnce = postingOnce();
  const fields = solveFields(auction.options);
  const [bidders, bids] = [h("textarea", { rows: 2 }), h("textarea", { rows: 2 })];
  const solve = h("button.button.primary.large", "Solve");
  const exclusions = () => ({ exclude_bidders: lines(bidders), exclude_bids: lines(bids) });
  const oninput = () =>
    (solve.textContent = lines(bidders).length + lines(bids).length ? "Solve the what-if" : "Solve");
  const whatIf = h(
    "details",
    { oninput },
    h("summary", "What if some had not bid?"),
    h(
      "div.flow",
      field("Bidders to leave out", bidders, "One name a line."),
      field("Bids to leave out", bids, "One id a line."),
    ),
  );
  const submit = async () => {
    const job = await postOnce(`auctions/${auction.id}/jobs`, { json: exclusions(), query: fields.values() });
    location.hash = `#/jobs/${job.id}`;
  };
  const text = auction.status === "open" && "From the bids as they stand now. The auction stays open.";
  return card({ title: "Find the winners", text }, form([fields.element, whatIf], solve, submit));
}
