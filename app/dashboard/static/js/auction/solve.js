// Solving an open auction, whole or as a what-if.

import { postingOnce } from "../api.js";
import { h, named } from "../dom.js";
import { form } from "../ui/buttons.js";
import { checkbox, field, linesOf, solveFields } from "../ui/fields.js";
import { card } from "../ui/parts.js";
import { askForScores, lacksScores } from "./scoring.js";

export function solveCard(auction) {
  const postOnce = postingOnce();
  const fields = solveFields(auction.options, { hasRules: auction.rules.length > 0 });
  const rules = auction.rules.map(({ name }) => checkbox(named(name), { checked: true }));
  const [bidders, bids] = [h("textarea", { rows: 2 }), h("textarea", { rows: 2 })];
  const currencies = [...new Set([auction.currency, ...auction.bidders_currencies])].filter(Boolean);
  const faceValue = checkbox(`Take at face value: bids in ${currencies.join(" and ")}`);
  const solve = h("button.button.primary.large", "Solve");
  const changes = () => {
    const kept = auction.rules.filter((_, index) => rules[index].control.checked);
    return {
      exclude_bidders: linesOf(bidders),
      exclude_bids: linesOf(bids),
      rules: kept.length < rules.length ? kept : null,
    };
  };
  const isWhatIf = () => Boolean(changes().rules) || linesOf(bidders).length + linesOf(bids).length > 0;
  const oninput = () => {
    solve.textContent = isWhatIf() ? "Solve the what-if" : "Solve";
  };
  const whatIf = h(
    "details",
    { oninput },
    h("summary", rules.length ? "What if a bid or a rule were left out?" : "What if some had not bid?"),
    h(
      "div.flow",
      field("Bidders to leave out", bidders, "One name a line."),
      field("Bids to leave out", bids, "One id a line."),
      rules.length > 0 && h("fieldset", h("legend", "Rules to keep"), h("div.flow", rules)),
    ),
  );
  const start = async (bidder_values) => {
    const query = { ...fields.values(), ignore_currency: faceValue.control.checked };
    // Scores alone make no what-if of it, though the service would name it so.
    const name = bidder_values && !isWhatIf() ? auction.name : undefined;
    const job = await postOnce(`auctions/${auction.id}/jobs`, {
      json: { ...changes(), name, bidder_values },
      query,
    });
    location.hash = `#/jobs/${job.id}`;
  };
  const submit = () =>
    start().catch((error) =>
      lacksScores(error) ? askForScores(auction, linesOf(bidders), start) : Promise.reject(error),
    );
  const text = auction.status === "open" && "From the bids as they stand now. The auction stays open.";
  const parts = [fields.element, currencies.length > 1 && faceValue, whatIf];
  return card({ title: "Find the winners", text }, form(parts, solve, submit));
}
